import { expect, test } from "vitest";
import { refundCaveats, whyRefundNeedsShopifySupport } from "@/domain/credits/check-request";
import { toDecimal } from "@/domain/money";
import { HOUR_MS } from "@/domain/time";
import { paidShop, refusal } from "@/testing/credited-shop";
import { at, usd } from "@/testing/examples";

async function awaitedRefund(offer = {}) {
  const { world, shop, chargeId } = await paidShop(offer);
  const refund = (amount) => shop.ask({ chargeId, method: "refund", amount, knowingly: true });
  const pay = async (amount, more = {}) => {
    await shop.play("refund_sale", { amount, ...more });
    await world.passTo(new Date(world.clock.now().getTime() + HOUR_MS).toISOString());
  };
  const unclear = () => world.api.refunds.unclear({});
  const match = async (verdict) =>
    world.as("support").refunds.match({ id: (await unclear())[0].id, verdict, reason: "Looked." });
  const left = async () => toDecimal((await shop.claim()).charges.find(({ id }) => id === chargeId).left);
  return { world, shop, chargeId, refund, pay, unclear, match, left, note: await refund("20") };
}

test("a refund gives the values to enter, and awaits Shopify until its transaction comes", async () => {
  const { world, shop, note, pay, left } = await awaitedRefund();
  const { id: shopId, subscriptions } = await shop.atShopify();
  expect(note.entry).toMatchObject({
    values: { Store: shop.domain, "Charge id": subscriptions[0].id, "Refund amount (USD)": "20.00" },
    url: `${world.sandbox.url}/partners/1000001/stores/${shopId}`,
  });
  await world.passTo("2026-03-27");
  expect([(await shop.note(note.id)).status, (await world.api.home.inbox()).map(({ kind }) => kind)]).toEqual(
    ["awaiting_shopify", ["refund_overdue"]],
  );
  await pay("20");
  expect(await shop.note(note.id)).toMatchObject({
    status: "refunded",
    entry: null,
    transactions: [{ gross: -2000n }],
  });
  expect([await left(), await world.api.home.inbox()]).toEqual(["39.00", []]);
});

test("an unpaid charge cannot be refunded, and a large or old one goes to Shopify Support", async () => {
  const { world, shop, note, chargeId } = await awaitedRefund({ terms: { baseFee: "1000.01" } });
  expect(note.viaSupport).toBe("The charge is over 1,000 USD.");
  await world.passTo("2026-04-01");
  expect(await refusal(shop.ask({ method: "refund", chargeId: (await shop.charge()).id }))).toEqual({
    method: "Shopify refunds only a charge that has been paid.",
  });
  const claim = await shop.claim();
  const small = { ...claim.charges.find(({ id }) => id === chargeId), amount: usd("1000") };
  const on = (day) => ({ ...claim, now: at(day) });
  expect([
    whyRefundNeedsShopifySupport(on("2027-03-01"), small),
    whyRefundNeedsShopifySupport(on("2027-03-02"), small),
  ]).toEqual([null, "The charge is over 12 months old."]);
  expect([refundCaveats(on("2026-05-30"), small), refundCaveats(on("2026-05-31"), small)]).toEqual([
    [],
    [expect.stringContaining("ACH")],
  ]);
});

test("a transaction with no charge id goes to a person, and holds the ceiling meanwhile", async () => {
  const { shop, note, pay, unclear, match, left } = await awaitedRefund();
  await pay("20", { namesCharge: false });
  expect(await unclear()).toMatchObject([{ doubt: "Shopify names no charge for it." }]);
  expect([(await shop.note(note.id)).entry.mayBeMade, await left()]).toEqual([true, "19.00"]);
  await match(`refund ${note.id}`);
  expect([(await shop.note(note.id)).status, await left(), await unclear()]).toEqual([
    "refunded",
    "39.00",
    [],
  ]);
});

test("two awaited refunds of one amount go to a person, who can match only one", async () => {
  const { world, shop, note, refund, pay, unclear } = await awaitedRefund();
  const twin = await refund("20");
  await pay("20");
  const [{ id, doubt }] = await unclear();
  expect(doubt).toBe("Two refunds of this amount are awaited.");
  await Promise.allSettled(
    [note, twin].map((each) =>
      world.api.refunds.match({ id, verdict: `refund ${each.id}`, reason: "Looked." }),
    ),
  );
  expect([(await shop.note(note.id)).status, (await shop.note(twin.id)).status].sort()).toEqual([
    "awaiting_shopify",
    "refunded",
  ]);
});

test("a downgrade's adjustment of the same amount is not taken for the refund", async () => {
  const { world, shop, note, chargeId, unclear, match, left } = await awaitedRefund({
    terms: { baseFee: "100" },
  });
  await world.passTo("2026-03-21");
  await shop.subscribe({ terms: { baseFee: "40" } });
  await shop.play("pay_bill");
  await shop.check();
  expect(await unclear()).toMatchObject([{ amount: usd("20"), doubt: expect.stringContaining("proration") }]);
  await match(`proration ${chargeId}`);
  expect([(await shop.note(note.id)).status, await left()]).toEqual(["awaiting_shopify", "60.00"]);
});

test("a refund made for another amount replaces the one that was approved", async () => {
  const { world, note, pay, match, left } = await awaitedRefund();
  await pay("2");
  await match(`refund ${note.id}`);
  expect(
    (await world.api.credits.list({ sort: "number" })).rows.map(
      ({ status, amount }) => `${status} ${amount}`,
    ),
  ).toEqual(["cancelled 2000", "refunded 200"]);
  expect(await left()).toBe("57.00");
});

test("a refund without a request is recorded once, and lowers the ceiling", async () => {
  const { world, shop, note, pay, left, chargeId } = await awaitedRefund();
  await world.api.credits.cancel({ id: note.id, reason: "Not wanted." });
  await pay("50");
  await shop.check();
  expect((await world.api.credits.list({ status: "refunded" })).rows).toMatchObject([
    { number: 2, category: "at_shopify", amount: 5000n },
  ]);
  expect([await left(), await refusal(shop.ask({ chargeId, knowingly: true }))]).toEqual([
    "9.00",
    { amount: "Only 9.00 USD is left to give back." },
  ]);
});

test("a refund that has been made cannot be cancelled or taken over", async () => {
  const { world, shop, note } = await awaitedRefund();
  await world.as("finance").credits.takeRefund({ id: note.id });
  expect((await shop.note(note.id)).takenBy).toBe("Test finance");
  await shop.play("refund_sale", { amount: "20" });
  await expect(world.api.credits.takeRefund({ id: note.id })).rejects.toThrow("has been made");
  await expect(world.api.credits.cancel({ id: note.id, reason: "No" })).rejects.toThrow("is now refunded");
});

test("a refund made for more than was approved needs an approver, and stays the requester's", async () => {
  const { world, shop, note, pay, match, unclear } = await awaitedRefund();
  await pay("50");
  await expect(match(`refund ${note.id}`)).rejects.toThrow("an approver other than the requester");
  await world.api.refunds.match({
    id: (await unclear())[0].id,
    verdict: `refund ${note.id}`,
    reason: "A typing slip.",
  });
  expect((await world.api.credits.list({ status: "refunded" })).rows).toMatchObject([
    { amount: 5000n, requestedBy: "Test support", approvedBy: "Test admin", category: "goodwill" },
  ]);
  expect((await shop.claim()).allowance.used).toEqual(usd("50"));
});

test("an awaited refund that no longer fits says not to enter it", async () => {
  const { shop, note, chargeId, pay, match } = await awaitedRefund();
  await pay("45");
  await match(`unrequested ${chargeId}`);
  expect((await shop.note(note.id)).obstacle).toBe("Only 14.00 USD is left to give back.");
});

test("the proration of a downgrade on a cycle's last day is not taken for a refund", async () => {
  const { world, shop } = await paidShop({ terms: { baseFee: "100" } });
  await world.passTo("2026-03-30");
  await shop.subscribe({ terms: { baseFee: "40" } });
  await shop.play("pay_bill");
  await shop.check();
  expect([await shop.history("charge.adjusted"), (await world.api.credits.list({})).total]).toEqual([
    [expect.stringContaining("prorated 2.00 USD")],
    0,
  ]);
});

test("a credit for days of a period that was frozen over, and never charged, is not taken for a refund", async () => {
  const { world, shop } = await paidShop();
  await shop.play("set", { condition: "unpaid" });
  await world.settle();
  await world.passTo("2026-04-10");
  await shop.play("set", { condition: "open" });
  await world.settle();
  await shop.cancel(true);
  await world.passTo("2026-04-30");
  await shop.check();
  expect([await world.db.creditNote.count(), await world.api.refunds.unclear({})]).toMatchObject([
    0,
    [{ doubt: expect.stringContaining("proration") }],
  ]);
});
