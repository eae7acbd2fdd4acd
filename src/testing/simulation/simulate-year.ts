import { Random } from "@/demo/random";
import { totalQuantity } from "@/domain/app-pricing/contract";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/domain/time";
import { loadBilling } from "@/server/accounts/merchants/load-billing";
import { loadUnreportedUnits } from "@/server/channels/pricing-contracts/unreported-units";
import { anAddOn } from "@/testing/add-ons";
import { complainOfBaseFee, complainOfCharge, complainOfSuccessFee } from "./complaints";
import { SimulatedStore } from "./direct-store";
import { followApprovals } from "./follow-approvals";
import { openInstallation, unlessRefused } from "./installation";
import { brokenAtYearEnd, brokenInvariants, brokenStock } from "./invariants";
import { ADD_ONS, LAST_PLAN, PLANS } from "./model";
import { reviewInvoices } from "./review-invoices";
import { SimulatedShop, termsOf } from "./shop";
import { answerFindings, settleDoubts, workOnCredits } from "./staff";
import { SimulatedSubscribers } from "./subscribers";

const START = Date.parse("2026-01-05T00:00:00Z");
/** The rest of the year is for collecting what is owed. */
const DAYS_OF_TRADE = 330;
const WEBHOOK_MODES = ["normal", "normal", "repeated", "late", "missing"];

async function changeSomething(shop) {
  const { random, installation, usesAppPricing } = shop;
  if (!shop.isInstalled) {
    if (shop.merchantId && random.chance(0.4)) return;
    await shop.install();
  }
  if (shop.isShut) return random.chance(0.6) && shop.setShut(false);
  if (random.chance(0.5)) await complainOfCharge(shop);
  else if (random.chance(0.3)) await complainOfSuccessFee(shop);
  if (installation.now() <= shop.keepsPlanUntil) return;
  const roll = random.fraction();
  if (!shop.plan || roll < 0.22) await shop.changePlan();
  else if (roll < 0.27) await shop.cancel();
  else if (roll < 0.32 && !usesAppPricing) await shop.uninstall();
  else if (roll < 0.37 && !usesAppPricing) await shop.setShut(true);
  else if (roll < 0.6) await complainOfBaseFee(shop);
}

async function sweep(installation, ...jobs) {
  for (const job of jobs) await installation.run(job);
  await installation.settle();
}

async function doTheBooks(installation, shops) {
  await sweep(
    installation,
    "partner_sync",
    "subscriptions_sweep",
    "operations_follow_up",
    "credits_follow",
    "add_ons_sweep",
  );
  await sweep(installation, "invoices_sweep");
  for (const shop of shops) {
    await settleDoubts(shop);
    await workOnCredits(shop);
    await reviewInvoices(shop);
    await shop.maybeFault(shop.usesAppPricing ? "app event" : "appUsageRecordCreate", 0.4);
  }
  installation.moveTo(installation.now() + 20 * MINUTE_MS);
  await sweep(installation, "invoices_sweep");
  for (const shop of shops.filter(
    ({ isInstalled, isShut, plan }) => isInstalled && !isShut && plan?.isAnnual,
  )) {
    const { id } = (await shop.play()).purchases.find(({ status }) => status === "PENDING") ?? {};
    if (id) await shop.play(shop.random.chance(0.85) ? "approve" : "decline", { id });
  }
}

/** Reports that Shopify never counted, and that raise no finding since their cycle cost nothing either way. */
async function lostInFreeCycles({
  installation: {
    services: { db },
  },
  merchantId,
  play,
}) {
  const { countedEventKeys } = await play();
  const uncounted = await db.operation.findMany({
    where: { merchantId, kind: "usage.reported", key: { notIn: countedEventKeys } },
  });
  return db.usageReport.findMany({
    where: { id: { in: uncounted.map(({ subjectId }) => subjectId) }, status: "unconfirmed" },
  });
}

async function check(shop) {
  const {
    installation: {
      finance,
      services: { db },
    },
    merchantId,
    model,
    usesAppPricing,
  } = shop;
  await followApprovals(shop);
  const where = { merchantId };
  const owed = await loadUnreportedUnits(
    db,
    await loadBilling(db, merchantId),
    new Date(shop.installation.now()),
  );
  const ours = {
    unitsUnreported: Number(totalQuantity([...owed, ...(await lostInFreeCycles(shop))])),
    invoices: await db.invoice.findMany({ where }),
    notes: await db.creditNote.findMany({ where }),
    charges: await db.charge.findMany({ where: { ...where, status: "active" } }),
    subscriptions: await db.subscription.findMany({ where }),
    entitlements: await db.entitlement.findMany({ where }),
    findings: await db.finding.findMany({ where: { ...where, status: "open" } }),
    outstanding: Number((await finance.subscriptions.moneyAtStake(where)).owed[0]?.minor ?? 0n),
  };
  const theirs = await shop.play();
  shop.report(
    brokenInvariants({
      model,
      accounts: shop.accounts,
      usesAppPricing,
      ours,
      theirs,
      now: shop.installation.now(),
    }),
  );
}

async function reconcile(installation, shops) {
  const { id } = await installation.finance.reconciliation.start({ key: String(installation.now()) });
  await installation.settle();
  await installation.finance.reconciliation.confirm({ id }).catch(unlessRefused);
  await installation.settle();
  for (const shop of shops) await settleDoubts(shop).then(() => answerFindings(shop));
}

/** The faults stop, staff clear their queues, every bill is paid, and a reconciliation runs. */
async function calmDown(installation, shops, subscribers) {
  installation.hasFaults = false;
  // The daily sweep, which the steps skip, would have seen each shop that is still shut.
  await sweep(installation, "subscriptions_sweep");
  for (const shop of [...shops, subscribers]) {
    await shop.play("clear_faults");
    await shop.play("set", { webhookMode: "normal", condition: "open" });
    shop.isShut = false;
  }
  for (let day = 0; day < 3; day++) {
    installation.moveTo(installation.now() + DAY_MS + HOUR_MS);
    await doTheBooks(installation, shops);
    await subscribers.sweep();
    if (day === 1) await reconcile(installation, shops);
  }
  for (const shop of shops) await shop.play("pay_bill");
  installation.moveTo(installation.now() + MINUTE_MS);
  await reconcile(installation, shops);
}

/**
 * Has every merchant pay all that they owe, so that the model can be compared with the sandbox and the bank
 * alone. Each shop moves to a plan with room under its cap, and one more period is invoiced and collected.
 */
async function collectEverything(installation, shops, store) {
  installation.moveTo(Math.max(installation.now(), ...shops.map((shop) => shop.keepsPlanUntil)) + HOUR_MS);
  for (const shop of shops) {
    if (!shop.isInstalled) await shop.install();
    await shop.changePlan(LAST_PLAN);
  }
  installation.moveTo(installation.now() + HOUR_MS);
  for (const merchant of [...shops, store]) await merchant.orders.sendLargeOrder();
  for (const days of [32, 1]) {
    installation.moveTo(installation.now() + days * DAY_MS);
    await doTheBooks(installation, shops);
    await store.doTheBooks();
  }

  await store.check();
  for (const shop of shops) {
    const { model, accounts, baseFeesGivenBack } = shop;
    await followApprovals(shop);
    const owed = accounts.owed(model.earnings(installation.now()), installation.now());
    const baseFees = [...baseFeesGivenBack.values()].reduce((all, cents) => all + cents, 0);
    const givenBack = { fees: accounts.credited, baseFees };
    shop.report(brokenAtYearEnd({ owed, givenBack, theirs: await shop.play() }));
  }
}

/** Everything follows from the seed. Returns the broken invariants, and how much happened. */
export async function simulateYear(databaseUrl, { seed, merchants, trace }) {
  const random = new Random(seed);
  const installation = await openInstallation(
    databaseUrl,
    new Random(random.between(1, 1_000_000)),
    START,
    trace,
  );
  try {
    for (const plan of [...PLANS, LAST_PLAN])
      await installation.finance.plans.create({ name: plan.name, description: "", terms: termsOf(plan) });
    for (const { handle, price, stock = null, isPaidOnce } of ADD_ONS)
      await installation.finance.addOns.save({
        version: 0,
        addOn: anAddOn(handle, String(price / 100), {
          stock,
          maxQuantity: 100,
          licence: isPaidOnce ? "perpetual" : "subscription",
        }),
      });
    const { db } = installation.services;
    const broken = [];
    const store = new SimulatedStore(installation, random, "store.example");
    await store.changePlan();
    const subscribers = new SimulatedSubscribers(installation, new Random(random.between(1, 1_000_000)));
    await subscribers.open();
    const shops = Array.from(
      { length: merchants },
      (_, number) => new SimulatedShop(installation, random, `shop-${number}.myshopify.com`),
    );
    for (let day = 0; day < DAYS_OF_TRADE; day += random.between(3, 55)) {
      installation.moveTo(START + day * DAY_MS + 9 * HOUR_MS);
      for (const shop of shops.filter(({ isInstalled, isShut, plan }) => isInstalled && !isShut && plan))
        await shop.trade();
      await doTheBooks(
        installation,
        shops.filter(({ merchantId }) => merchantId),
      );
      installation.moveTo(START + day * DAY_MS + 12 * HOUR_MS);
      for (const shop of shops) {
        await shop.play("set", { webhookMode: random.pick(WEBHOOK_MODES) });
        await changeSomething(shop);
      }
      if (day > 0 && random.chance(0.25)) await store.changePlan();
      await store.orders.trade();
      await store.doTheBooks();
      await subscribers.live(random.pick(WEBHOOK_MODES));
      if (random.chance(0.5)) await installation.run("payments_poll");
      await installation.settle();
      await installation.run("add_ons_sweep");
      broken.push(...brokenStock(ADD_ONS[0], await db.entitlement.findMany()));
    }
    installation.moveTo(Math.max(installation.now(), START + DAYS_OF_TRADE * DAY_MS));
    await calmDown(installation, shops, subscribers);
    await installation.run("payments_poll");
    broken.push(...(await subscribers.check()));
    for (const shop of shops) await check(shop);
    await collectEverything(installation, shops, store);
    for (const merchant of [store, ...shops])
      broken.push(...[...merchant.broken].map((sentence) => `${merchant.domain}: ${sentence}`));
    return {
      broken,
      counts: {
        crashes: installation.mortal.crashes,
        orders: await db.order.count(),
        invoices: await db.invoice.count(),
        "interim invoices": await db.invoice.count({ where: { isInterim: true } }),
        voids: await db.invoice.count({ where: { status: "void" } }),
        "write-offs": await db.invoice.count({ where: { status: "written_off" } }),
        imports: await db.orderImport.count({ where: { status: "imported" } }),
        "undone imports": await db.orderImport.count({ where: { status: "undone" } }),
        "writes to Shopify": await db.operation.count(),
        "credit notes": await db.creditNote.count(),
        "add-ons": await db.entitlement.count(),
        "payment events": await db.paymentEvent.count(),
        "attempts to bill a shopper": await db.billingAttempt.count(),
        "pre-orders": await db.orderBalance.count(),
      },
    };
  } finally {
    await installation.close();
  }
}
