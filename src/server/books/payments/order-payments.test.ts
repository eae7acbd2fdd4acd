import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { adminFor } from "@/server/gateway/clients/admin-client";
import { markAsPaid } from "@/shopify/admin/order-payments";
import { paid, tell } from "@/testing/direct-store";
import { usd } from "@/testing/examples";
import { createShopifyWorld } from "@/testing/shopify-world";
import { expirePaymentsJob } from "./jobs";

async function awaitedOrder() {
  const world = await createShopifyWorld();
  const shop = await world.install();
  const [{ id: orderId }] = (
    await shop.play("order", { shopper: 1, subtotal: "100", isUnpaid: true, note: "Leave at the door" })
  ).orders;
  const open = (more) =>
    world.app("POST", `merchants/${shop.domain}/payments`, { key: "k", orderId, ...more });
  const { reference } = await open();
  return {
    world,
    shop,
    open,
    reference,
    pay: (amount) => tell(world, paid(amount, { reference })).then(world.runJobs),
    order: async () => (await shop.atShopify()).orders[0],
    payment: async () => world.api.payments.get(await world.db.payment.findFirst()),
  };
}

test("an underpaid order gets a note under the shopper's, and a confirmed one is marked paid, though replies are lost", async () => {
  const { world, shop, open, reference, pay, order } = await awaitedOrder();
  expect(await open()).toMatchObject({ reference, expected: "100.00", status: "pending" });
  expect((await open({ key: "other" })).error.message).toContain(`has the payment ${reference} already`);
  expect((await open({ key: "other", orderId: "5" })).error.message).toContain("no such order");

  for (const on of ["orderUpdate", "orderMarkAsPaid"]) await shop.play("fault", { kind: "lost_reply", on });
  await pay("60");
  await pay("40");
  await world.passTo("2026-03-02");
  expect(await order()).toMatchObject({
    isUnpaid: false,
    note: `Leave at the door\nPayment ${reference} is underpaid: 60.00 USD of 100.00 USD received.`,
  });
  expect((await world.api.operations.list({})).rows).toEqual([]);
  expect((await shop.orders())[0].status).toBe("paid");
  expect((await world.api.reports.view({ report: "journal" })).rows).toHaveLength(1);
});

test("an expired order gets a note, and late money marks it paid only on a person's word", async () => {
  const { world, pay, order, payment } = await awaitedOrder();
  world.advanceTo("2026-03-04");
  await expirePaymentsJob.execute(world.services, {}, 1).then(world.runJobs);
  expect([(await payment()).status, (await order()).note]).toEqual([
    "expired",
    expect.stringContaining("has expired: 0.00 USD of 100.00 USD"),
  ]);

  await pay("110");
  const { id, ...late } = await payment();
  expect([late, await order()]).toMatchObject([
    { isLate: true, excess: 11_000n, canAccept: true },
    { isUnpaid: true },
  ]);
  await world.api.payments.acceptLate({ id, reason: "Still in stock" }).then(world.runJobs);
  expect([await payment(), await order()]).toMatchObject([
    { excess: 1000n, canAccept: false },
    { isUnpaid: false },
  ]);
  await expect(
    world.api.payments.settleOverpayment({
      id,
      key: randomUUID(),
      outcome: "balance",
      amount: "10",
      reason: "Keep",
    }),
  ).rejects.toThrow("shopper's money");
});

test("a missing scope is named", async () => {
  const { shop, open } = await awaitedOrder();
  await shop.play("set", { missingScopes: ["write_orders"] });
  expect((await open({ key: "other" })).error.message).toBe(
    "The app lacks the access scope write_orders on this shop.",
  );
});

test("money that has marked its order is not left over when news of an earlier expiry follows", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  const [{ id: orderId }] = (await shop.play("order", { shopper: 1, subtotal: "100", isUnpaid: true }))
    .orders;
  const { reference } = await world.app("POST", `merchants/${shop.domain}/payments`, { key: "k", orderId });
  world.advanceTo("2026-03-01T12:00:00Z");
  await tell(world, paid("100", { reference, occurredAt: "2026-03-01T11:00:00Z" }));
  await tell(world, { type: "expired", reference, occurredAt: "2026-03-01T10:00:00Z" });
  expect(await world.api.payments.get(await world.db.payment.findFirst())).toMatchObject({
    status: "confirmed",
    isLate: true,
    excess: 0n,
    canAccept: false,
  });
});

test("of two payments that both get an order's money, the second is left over", async () => {
  const { world, open, reference, pay } = await awaitedOrder();
  await tell(world, { type: "failed", reference });
  const second = await open({ key: "again" });
  await tell(world, paid("100", { reference: second.reference })).then(world.runJobs);
  await pay("100");
  expect(await world.db.payment.findMany({ where: { excess: { gt: 0 } } })).toMatchObject([
    { reference, excess: 10_000n },
  ]);
  expect(await world.api.home.inbox()).toContainEqual(expect.objectContaining({ kind: "payment_left_over" }));
});

test("money whose order Shopify will not mark is left over once a person has closed the marking", async () => {
  const { world, shop, pay, payment } = await awaitedOrder();
  await shop.play("fault", { kind: "refused", on: "orderMarkAsPaid" });
  await pay("100");
  const [{ id }] = (await world.api.operations.list({})).rows;
  await world.api.operations.settle({ id, happened: false, reason: "The order is cancelled" });
  await expirePaymentsJob.execute(world.services, {}, 1);
  expect(await payment()).toMatchObject({ status: "confirmed", excess: 10_000n });
});

test.each([
  ["with this money", true, 0n],
  ["with other money, which leaves this over", false, 10_000n],
])("an order that is paid already waits for a person, who finds it paid %s", async (_, happened, excess) => {
  const { world, shop, pay, order, payment } = await awaitedOrder();
  await markAsPaid(await adminFor(world.services, shop.merchantId), (await order()).id, usd("100"), false);
  await shop.play("fault", { kind: "unavailable", on: "OrderBalance" });
  await pay("100");
  await world.passTo("2026-03-02");
  const [{ id, problem }] = (await world.api.operations.list({})).rows;
  expect(problem).toContain("paid already");
  await world.api.operations.settle({ id, happened, reason: "Seen in the admin" });
  await expirePaymentsJob.execute(world.services, {}, 1);
  expect([await payment(), (await world.api.operations.list({})).rows]).toMatchObject([{ excess }, []]);
});
