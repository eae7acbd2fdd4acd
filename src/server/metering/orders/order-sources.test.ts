import { expect, test } from "vitest";
import { createShopifyWorld } from "@/testing/shopify-world";
import { outageWatchJob } from "./watch-for-outage";

const rule = { discountPrefix: "friend", tag: "Referral", noteAttribute: "ref" };

async function start() {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  await world.api.orders.setReferralRule({ merchantId: shop.merchantId, rule });
  return { world, shop, merchantId: shop.merchantId };
}

test("the app's orders count once, a stale copy changes nothing, and a bad one is rejected alone", async () => {
  const { world, shop } = await start();
  const send = (more) => shop.order("gid://shopify/Order/820982911946154508", "2026-03-01", "200", more);
  await send({ total: "220", status: "partially_refunded", refundedTotal: "55" });
  expect(await send({ total: "220" })).toMatchObject({ accepted: 0, duplicates: 1 });
  expect([await shop.owed(), (await shop.orders())[0].externalId]).toEqual([["5.25"], "820982911946154508"]);

  const good = { id: "2", placedAt: "2026-03-01T00:00:00Z", currency: "JPY", total: "5", status: "paid" };
  const orders = [
    good,
    { ...good, id: 3 },
    { ...good, id: "4", total: "5.5" },
    { ...good, id: "5", total: null },
  ];
  const { accepted, rejected } = await world.app("POST", `merchants/${shop.domain}/orders`, { orders });
  expect([accepted, rejected.map(({ message }) => message.split(":")[0])]).toEqual([
    1,
    ["id", "total", "subtotal"],
  ]);
});

test.each([
  [{ discount_codes: [{ code: "FRIEND-9" }] }, true],
  [{ tags: "vip, referral" }, true],
  [{ note_attributes: [{ name: "Ref", value: "x" }] }, true],
  [
    {
      discount_codes: [{ code: "MYFRIEND" }],
      tags: "referrals",
      note_attributes: [{ name: "ref", value: "" }],
    },
    null,
  ],
])("a webhook with %j is referred: %s", async (marks, referred) => {
  const { world, shop } = await start();
  const time = "2026-03-01T00:00:00Z";
  const total_price_set = { shop_money: { amount: "10.00", currency_code: "USD" } };
  await world.webhook("orders/create", shop.domain, {
    id: 1,
    created_at: time,
    updated_at: time,
    total_price_set,
    ...marks,
  });
  await world.runJobs();
  expect(await shop.orders()).toMatchObject([{ referred }]);
});

test("a referral makes a customer new only if it came first, and outlives their erasure", async () => {
  const { world, shop } = await start();
  world.advanceTo("2026-03-10");
  for (const [shopper, referredAt] of [
    [1, "2026-03-09T00:00:00Z"],
    [2, "2026-03-10T00:00:01Z"],
  ]) {
    await shop.play("order", { shopper, subtotal: "100" });
    await world.app("POST", `merchants/${shop.domain}/referrals`, {
      customer: { email: `Shopper-${shopper}@demo.example` },
      referredAt,
    });
  }
  await world.settle();
  await shop.play("redact_customer", { shopper: 1 });
  await world.settle();
  expect([(await shop.preview()).byReason, await world.db.referral.count()]).toEqual([
    { charged: 1, existing_customer: 1 },
    1,
  ]);
});

test("after an outage every page of missed orders and refunds is read, and none counts twice", async () => {
  const { world, shop } = await start();
  const watch = () => outageWatchJob.execute(world.services, {}, 1).then(world.runJobs);
  const order = (shopper) => shop.play("order", { shopper, subtotal: "100", discountCode: "FRIEND" });
  await order(1);
  await shop.play("refund", { goods: "50" });
  await world.settle();
  await watch();
  await shop.play("set", { webhookMode: "missing" });
  for (let shopper = 2; shopper <= 25; shopper++) await order(shopper);
  await shop.play("refund", { goods: "50" });
  world.advanceTo("2026-03-01T00:01:00Z");
  await watch();
  expect(await shop.owed()).toEqual(["1.75"]);

  world.advanceTo("2026-03-02");
  await watch();
  expect([await shop.owed(), await shop.history("order.backfilled")]).toEqual([
    ["84.00"],
    ["Backfilled since 1 Mar 2026: 25 orders read, 24 new or changed."],
  ]);
});

test("a backfill says when the 60-day scope limits it", async () => {
  const { world, shop, merchantId } = await start();
  await shop.play("set", { webhookMode: "missing" });
  await shop.play("order", { shopper: 1, subtotal: "100" });
  world.advanceTo("2026-06-01");
  for (const readsAllOrders of [false, true]) {
    await shop.play("set", { readsAllOrders });
    await world.api.orders.backfill({ merchantId, since: "2026-03-01" });
    await world.runJobs();
  }
  expect(await shop.history("order.backfilled")).toEqual([
    expect.stringMatching(/0 orders read.*no order from before 2 Apr 2026/),
    "Backfilled since 1 Mar 2026: 1 order read, 1 new or changed.",
  ]);
});
