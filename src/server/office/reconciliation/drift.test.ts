import { expect, test } from "vitest";
import { withCredits } from "@/testing/credited-shop";
import { at, growth } from "@/testing/examples";
import {
  findingsOf,
  importPayoutsFile,
  payoutsExport,
  reconcile,
  snapshotOf,
} from "@/testing/reconciled-world";
import { createShopifyWorld, metered } from "@/testing/shopify-world";

const quietly = (shop) => shop.play("set", { webhookMode: "missing" });
const drifts = (kind) => (shop) => shop.play("drift", { kind });

/** Each is planted on 10 June, in a shop that has paid 59.00 a period since March, and was charged a fee of 35.00 on 1 June. */
const REPAIRS = {
  "a missed cancellation": [
    (shop) => quietly(shop).then(() => shop.play("cancel_plan")),
    { Status: "cancelled" },
  ],
  "a missed freeze": [
    (shop) => quietly(shop).then(() => shop.play("set", { condition: "unpaid" })),
    { Status: "frozen" },
  ],
  "a missed uninstall": [
    (shop) => quietly(shop).then(() => shop.play("uninstall")),
    { Status: "uninstalled" },
  ],
  "a missed approval": [
    async (shop) => {
      await shop.offer({ name: "Bigger", terms: { baseFee: "99" } });
      await quietly(shop);
      await shop.play("approve");
    },
    { Plan: "Bigger" },
  ],
  "a cap that the merchant raised": [
    async (shop, { api }) => {
      await api.subscriptions.raiseCap({ merchantId: shop.merchantId, key: "cap", amount: "900" });
      await quietly(shop);
      await shop.play("approve");
    },
    { Cap: expect.stringContaining("900.00") },
  ],
  "a wrong period": [
    ({ merchantId }, { db }) =>
      db.subscription.updateMany({ where: { merchantId }, data: { periodEnd: at("2026-07-15") } }),
    { "Period ends": "29 Jun 2026" },
  ],
  "a stale custom term": [
    ({ merchantId }, { db }) =>
      db.agreement.updateMany({
        where: { merchantId },
        data: { terms: { ...growth, trialDays: 0, successFee: { rate: "1", firstOrders: 3 } } },
      }),
    { "Success fee": expect.stringContaining("3.5%") },
  ],
  "an extra active subscription": [
    async (shop) => {
      await shop.subscribe({ name: "Newer" });
      await shop.play("drift", { kind: "revive_subscription" });
    },
    { "Cancelled at Shopify": "Cancellation of Custom" },
  ],
};

const FINDINGS_PLANTED = {
  "a charge that Shopify lacks": [drifts("lose_usage"), "not_at_shopify 3500"],
  "a charge that we did not make": [drifts("foreign_usage"), "not_billed 1200"],
  "another amount at Shopify": [drifts("alter_usage"), "different_amount 100"],
  "another amount paid": [drifts("alter_sale"), "different_amount 100"],
  "a usage charge paid twice": [
    (shop) => shop.play("pay_bill").then(() => shop.play("drift", { kind: "repeat_sale" })),
    "duplicate 3500",
  ],
  "a base fee paid twice": [
    async (shop) => {
      await shop.play("drift", { kind: "repeat_sale" });
      await shop.play("drift", { kind: "repeat_sale" });
    },
    "duplicate 5900",
  ],
  "an empty answer": [(shop) => shop.play("set", { hidesSubscriptions: true }), "plan_missing 5900"],
  "a test plan on a live shop": [(shop) => shop.subscribe({ test: true }), "test_on_live_shop 5900"],
  "use with no plan": [
    async (shop, world) => {
      await shop.cancel();
      await world.db.merchant.update({
        where: { id: shop.merchantId },
        data: { billingEndsAt: at("2026-06-09") },
      });
      await shop.use(5, "2026-06-10T00:02:00Z");
    },
    "no_plan null",
  ],
  "a dead token": [(shop) => shop.play("set", { condition: "barred" }), "dead_token 5900"],
};

test("a run finds every kind of drift, raises nothing on clean merchants, and changes nothing when repeated", async () => {
  const world = await createShopifyWorld();
  const shops = {};
  for (const name of [
    "clean",
    "refunded",
    "unpaid",
    "credited elsewhere",
    "not paid out",
    ...Object.keys({ ...REPAIRS, ...FINDINGS_PLANTED }),
  ]) {
    shops[name] = withCredits(world, await world.install());
    await shops[name].subscribe({ terms: metered() });
  }
  await world.passTo("2026-04-20");
  await shops.unpaid.play("set", { withholdsPayment: true });
  await shops["credited elsewhere"].play("drift", { kind: "foreign_credit" });
  await shops.refunded.ask({ chargeId: (await shops.refunded.charge()).id, method: "refund" });
  await shops.refunded.play("refund_sale", { amount: "10" });
  await shops.refunded.ask({ knowingly: true });
  world.advanceTo("2026-05-20");
  for (const shop of Object.values(shops)) await shop.order("1", "2026-05-10", "1000");
  await world.billTo("2026-06-01");
  const { rows } = await world.api.invoices.list({ sort: "amount", desc: true });
  await world.api.invoices.approve({ invoices: rows.filter(({ amount }) => amount > 0n) });
  await world.billTo("2026-06-01T01:00:00Z");
  await world.passTo("2026-06-10");
  const lines = (await payoutsExport(world)).split("\r\n");
  const withheld = lines.findIndex((line) => line.includes(`${shops["not paid out"].domain},2026-04-14`));
  await importPayoutsFile(world, lines.toSpliced(withheld, 1).join("\r\n"));
  // The fee of 30 April is 45 days old on 14 June.
  await world.db.charge.updateMany({
    where: { merchantId: shops.unpaid.merchantId, createdAt: at("2026-04-30") },
    data: { createdAt: at("2026-04-26") },
  });
  for (const [name, [plant]] of Object.entries({ ...REPAIRS, ...FINDINGS_PLANTED }))
    await plant(shops[name], world);
  world.advanceTo("2026-06-10T00:05:00Z");
  const bills = () => Promise.all(Object.values(shops).map((shop) => shop.bill()));
  const [billsBefore, before] = [await bills(), await snapshotOf(world)];

  await reconcile(world, { isDry: true });
  expect(await snapshotOf(world)).toEqual(before);

  const run = await reconcile(world);
  const { rows: report } = await world.api.reconciliation.report({ id: run.id });
  const expected = {
    unpaid: "unpaid 5900",
    "credited elsewhere": "not_billed 800",
    "not paid out": "not_paid_out 4844",
  };
  for (const [name, shop] of Object.entries(shops)) {
    const finding = FINDINGS_PLANTED[name]?.[1] ?? expected[name];
    expect.soft(await findingsOf(world, shop), name).toEqual(finding ? [finding] : []);
    const change = report.find(({ merchantId }) => merchantId === shop.merchantId)?.change ?? null;
    expect
      .soft(change, name)
      .toEqual(
        REPAIRS[name] ? expect.objectContaining({ after: expect.objectContaining(REPAIRS[name][1]) }) : null,
      );
  }
  expect([run.status, await bills()]).toEqual(["done", billsBefore]);

  const after = await snapshotOf(world);
  expect(await reconcile(world)).toMatchObject({ findings: 0, counts: { repaired: 0, held: 0 } });
  expect(await snapshotOf(world)).toEqual(after);
});
