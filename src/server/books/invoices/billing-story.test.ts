import { expect, test } from "vitest";
import { createShopifyWorld, linesOf, metered } from "@/testing/shopify-world";

test("one merchant, from trial through three periods, is charged the right cents", async () => {
  const world = await createShopifyWorld("2026-03-01");
  const shop = await world.install();
  const cap = (amount) => ({ amount, description: "Fees and usage" });
  const approveAndCollect = async (until) => {
    expect((await shop.approveInvoice()).problem).toBeNull();
    await world.billTo(until);
  };
  await shop.subscribe({ name: "Growth", terms: { ...metered(), trialDays: 7, cap: cap("100") } });

  // The trial, to 8 March, is free.
  await world.billTo("2026-03-05");
  await shop.order("trial", "2026-03-04", "400");
  await shop.gate("first", 100);
  await world.billTo("2026-03-08");
  expect(linesOf(await shop.invoice())).toEqual(["base_fee 59.00"]);
  await approveAndCollect("2026-04-06");

  // First period, to 7 April: 1,100 of orders, and 150 units past the allowance.
  await shop.order("a", "2026-03-20", "900");
  await shop.order("b", "2026-03-25", "200", { total: "220" });
  await shop.use(1150, "2026-03-30");
  await world.billTo("2026-04-07");
  expect(linesOf(await shop.invoice())).toEqual(["base_fee 59.00", "success_fee 38.50", "overage 12.50"]);
  await approveAndCollect("2026-05-06");

  // Second period, to 7 May: a late order, a refund, and more than the cap has room for.
  await shop.order("late", "2026-03-28", "100");
  await shop.order("b", "2026-03-25", "200", {
    total: "220",
    status: "partially_refunded",
    refundedTotal: "55",
  });
  await shop.order("big", "2026-04-20", "4000");
  await world.billTo("2026-05-07");
  const capped = await shop.invoice();
  expect(linesOf(capped)).toEqual(["base_fee 59.00", "success_fee 140.00", "correction 1.75"]);
  expect(capped.flags.map(({ kind }) => kind)).toEqual(["jump", "over_cap"]);
  await approveAndCollect("2026-05-08");
  expect(await shop.invoice()).toMatchObject({ status: "collecting", collected: 10_000n });
  expect(await shop.owed()).toEqual(["41.75"]);

  // Third period, to 6 June: an upgrade halfway, whose higher cap makes room for the rest.
  await world.billTo("2026-05-22");
  await shop.order("before", "2026-05-10", "1000");
  const successFee = { rate: "2", firstOrders: 3 };
  await shop.subscribe({
    name: "Scale",
    terms: { ...metered(5000), baseFee: "99", successFee, cap: cap("500") },
  });
  await world.billTo("2026-06-05");
  await shop.order("after", "2026-06-01", "1000");
  await world.billTo("2026-06-06");
  expect(linesOf(await shop.invoice())).toEqual(["base_fee 99.00", "success_fee 35.00", "success_fee 20.00"]);
  await approveAndCollect("2026-06-07");

  await world.billTo("2026-06-20");
  expect(await shop.bill()).toEqual(["59", "59", "51", "59", "100", "20", "41.75", "99", "55"]);
  expect((await shop.invoices()).map(({ number, status }) => `${number} ${status}`)).toEqual([
    "1 collected",
    "2 collected",
    "3 collected",
    "4 collected",
  ]);
  expect(await shop.owed()).toEqual([]);
});
