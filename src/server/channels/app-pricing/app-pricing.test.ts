import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { asPricingPlan } from "@/server/office/sandbox/pricing-plan";
import { onAppPricing, PRICED_GROWTH, PRICED_TERMS } from "@/testing/priced-shop";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld, linesOf, metered } from "@/testing/shopify-world";
import { reportAfterUninstallJob } from "./jobs";

test("a contract is read with its tiers, discount and trial, and its renewals follow without a webhook", async () => {
  const { world, shop } = await onAppPricing({
    ...PRICED_GROWTH,
    trialDays: 7,
    discount: { fraction: 0.2, cycles: 1 },
  });
  expect(await shop.state()).toMatchObject({
    billingMode: "app_pricing",
    status: "trial",
    trial: { daysLeft: 7 },
    plan: {
      name: "Growth",
      baseFee: "59.00",
      cap: null,
      successFee: { rate: "3.5" },
      allowances: metered().allowances,
    },
    subscription: { shopifyId: null, discount: { kind: "percentage", value: "20" } },
  });
  await world.passTo("2026-03-09");
  await world.passTo("2026-04-25");
  const { rows } = await world.api.charges.list({ merchantId: shop.merchantId });
  expect([rows.map(({ amount, sale }) => `${amount} ${Boolean(sale)}`), await shop.bill()]).toEqual([
    ["4720 true", "5900 true"],
    ["47.2", "59"],
  ]);
  expect([(await shop.request({ plan: "Growth" })).http, await reconcile(world)]).toMatchObject([
    409,
    { findings: 0 },
  ]);
});

test("usage is billed by Shopify alone, and a success fee through its meter, each once and only when confirmed", async () => {
  const { world, shop, meters } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.use(1150, "2026-03-15");
  await shop.order("1", "2026-03-10", "1100");
  await shop.play("fault", { kind: "lost_reply", on: "app event" });
  for (const time of ["2026-03-20T01:00:00Z", "2026-03-20T03:00:00Z"]) await world.passTo(time);
  expect(await meters()).toEqual({ generations: "1150" });

  await world.billTo("2026-03-31");
  expect(linesOf(await shop.invoice())).toEqual(["base_fee 118.00", "success_fee 38.50"]);
  await shop.approveInvoice();
  await world.billTo("2026-03-31T01:00:00Z");
  expect([(await shop.invoice()).status, await meters()]).toEqual(["collected", { success_fee: "38.5" }]);

  await world.passTo("2026-05-15");
  await world.passTo("2026-05-16");
  expect(await shop.bill()).toEqual(["59", "12.5", "59", "38.5", "59"]);
  const { rows } = await world.api.charges.list({ merchantId: shop.merchantId });
  expect(
    rows
      .filter(({ kind }) => kind !== "recurring")
      .map(({ kind, amount, sale }) => `${kind} ${amount} ${Boolean(sale)}`),
  ).toEqual(["metered 1250 true", "event 3850 true"]);
  expect(await reconcile(world)).toMatchObject({ findings: 0 });
});

test("a 202 that bills nothing becomes a finding, and is reported again only by a person", async () => {
  const { world, shop, meters } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.billTo("2026-03-31");
  await shop.play("set", { dropsAppEvents: true });
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await shop.play("set", { dropsAppEvents: false });
  await world.billTo("2026-04-03");
  await reconcile(world);
  expect([(await shop.invoice()).status, await meters(), await findingsOf(world)]).toEqual([
    "collecting",
    {},
    ["unconfirmed_report 3500"],
  ]);
  const [{ id }] = (await world.api.reconciliation.findings({})).rows;
  await world.api.reconciliation.close({ id, as: "fixed", note: "Rejected, by the logs." });
  await world.billTo("2026-04-04");
  expect([(await shop.invoice()).status, await meters()]).toEqual(["collected", { success_fee: "35" }]);
});

test("late usage lands in the running cycle, a reversal comes off, and units that Shopify has already are not sent again", async () => {
  const { world, shop, meters } = await onAppPricing();
  await world.passTo("2026-04-02");
  await shop.use(30, "2026-03-15", "late");
  await shop.use(5, "2026-04-01");
  await world.passTo("2026-04-03");
  await world.api.usage.reverse({ merchantId: shop.merchantId, keys: ["late"], reason: "A mistake." });
  await world.passTo("2026-04-04");
  expect(await meters()).toEqual({ generations: "5" });
  // As after a restore from a backup.
  await world.db.usageReport.deleteMany();
  await world.passTo("2026-04-05");
  expect(await meters()).toEqual({ generations: "5" });
});

test("after an uninstall what is owed is reported within the 24 hours, and confirmed by Shopify's charge", async () => {
  const { world, shop } = await onAppPricing();
  await world.passTo("2026-03-20");
  await shop.use(1010, "2026-03-19");
  await shop.order("1", "2026-03-10", "1000");
  await shop.play("uninstall");
  await world.settle();
  expect((await shop.invoice()).status).toBe("collecting");
  await world.passTo("2026-03-22");
  expect([
    await shop.bill(),
    (await shop.invoice()).status,
    await world.db.usageReport.count({ where: { status: "confirmed" } }),
  ]).toEqual([["59", "1", "35"], "collected", 2]);
});

test("the last fees of a shop that uninstalls while it is parked are charged once it is released", async () => {
  const { world, shop } = await onAppPricing();
  const { merchantId } = shop;
  await world.passTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.db.ledgerIssue.create({ data: { merchantId, parks: true, detail: "", foundAt: new Date() } });
  await shop.play("uninstall");
  const report = () => reportAfterUninstallJob.execute(world.services, { input: { merchantId } }, 1);
  await expect(report()).rejects.toThrow("books have failed their check");

  await world.as("finance").statements.verify({ merchantId });
  await report();
  await world.passTo("2026-03-22");
  expect(await shop.bill()).toEqual(["59", "35"]);
});

test("a migration keeps the terms and the paid period, and bills each unit through one mode", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe({
    name: "Negotiated",
    terms: { ...metered(), successFee: { rate: "2", firstOrders: 3 } },
  });
  world.advanceTo("2026-03-16");
  await shop.use(1020, "2026-03-10");
  await shop.play("pick_plan", { plan: PRICED_GROWTH, migrates: true });
  await world.api.appPricing.setMode({
    merchantId: shop.merchantId,
    mode: "app_pricing",
    reason: "Migrated.",
  });
  await shop.sync();
  world.advanceTo("2026-03-20");
  await shop.use(1005, "2026-03-18");
  await world.passTo("2026-03-21");
  await world.billTo("2026-03-31");
  expect((await shop.state()).plan.successFee.rate).toBe("2");
  expect([
    linesOf(await shop.invoice()).filter((line) => line.startsWith("overage")),
    await shop.bill(),
  ]).toEqual([["overage 2.00"], ["59", "0.5", "59"]]);
  expect(
    (await world.api.reports.view({ report: "recurring" })).rows[0].cells.map(({ value }) =>
      toDecimal(value),
    ),
  ).toEqual(["0.00", "59.00", "0.00", "0.00", "0.00", "0.00", "59.00"]);
  expect(await reconcile(world)).toMatchObject({ findings: 0, counts: { unchanged: 1 } });
});

test("a Billing API subscription beside a contract is a finding, and neither is cancelled", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  await shop.play("pick_plan", { plan: PRICED_GROWTH });
  await world.api.appPricing.setMode({
    merchantId: shop.merchantId,
    mode: "app_pricing",
    reason: "Picked one.",
  });
  await reconcile(world);
  expect([await findingsOf(world), (await shop.atShopify()).subscriptions[0].status]).toEqual([
    ["both_modes 5900"],
    "ACTIVE",
  ]);
});

test("a private plan is recorded with what to enter, never lapses, and is linked when it appears", async () => {
  const { world, shop } = await onAppPricing();
  const offer = {
    name: "Café deal",
    isPrivatePlan: true,
    terms: { ...metered(), baseFee: "40", cap: null, successFee: { rate: "2", firstOrders: 1 } },
  };
  await Promise.all([shop.offer(offer, "form"), shop.offer(offer, "form")]);
  await world.passTo("2026-03-10");
  const { privatePlan, all } = await shop.view();
  expect([all.length, privatePlan]).toEqual([
    2,
    {
      Name: "Café deal",
      Handle: "cafe-deal",
      Store: shop.domain,
      Price: "40.00 USD every 30 days",
      "Meter generations": "Graduated, up to 1,000: 0 each; up to 1,100: 0.1 each; above that: 0.05 each",
      "Meter success_fee": "1 USD each, in one tier",
    },
  ]);
  await shop.play("pick_plan", {
    plan: asPricingPlan("Café deal", { ...PRICED_TERMS, baseFee: "45" }),
    nextCycle: true,
  });
  await world.passTo("2026-03-11");
  expect((await shop.view()).continuing.contract.pending).toMatchObject({
    handle: "cafe-deal",
    baseFee: "45",
  });
  await world.passTo("2026-03-31");
  expect(await shop.state()).toMatchObject({
    offer: null,
    plan: { name: "Café deal", baseFee: "45.00", successFee: { rate: "2" } },
  });
  expect((await shop.view()).continuing.alert).toContain("was agreed at 40.00 USD");
});

test("a cancellation goes through the Partner API, now or at the cycle's end", async () => {
  const { world, shop } = await onAppPricing();
  const cancel = (body) => world.app("POST", `merchants/${shop.domain}/subscription/cancel`, body);
  expect((await cancel({ prorate: true, atCycleEnd: true })).http).toBe(400);
  expect((await cancel({ atCycleEnd: true })).status).toBe("active");
  await world.passTo("2026-04-01");
  expect([(await shop.state()).status, await shop.bill()]).toEqual(["cancelled", ["59"]]);

  await shop.play("pick_plan", { plan: PRICED_GROWTH });
  await shop.sync();
  await world.passTo("2026-04-16");
  await shop.play("fault", { kind: "lost_reply", on: "appSubscriptionCancel" });
  expect([(await cancel({ prorate: true })).status, await shop.bill()]).toEqual([
    "cancelled",
    ["59", "59", "-29.5"],
  ]);
});

test("an empty answer ends no plan until Shopify's log or a person says so", async () => {
  const { world, shop } = await onAppPricing();
  await shop.play("set", { hidesSubscriptions: true });
  await world.passTo("2026-03-02");
  await reconcile(world);
  expect([(await shop.state()).status, await findingsOf(world)]).toEqual(["active", ["plan_missing 5900"]]);
  await shop.play("cancel_plan");
  for (const day of ["2026-03-03", "2026-03-04"]) await world.passTo(day);
  expect((await shop.state()).status).toBe("cancelled");
});
