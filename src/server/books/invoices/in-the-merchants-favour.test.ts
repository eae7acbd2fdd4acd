// Refunds, negative lines and erasures, where a mistake charges too much or credits what was never paid.
import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { usd } from "@/testing/examples";
import { linesOf, metered } from "@/testing/shopify-world";

const reason = "Agreed";
const refund = (shop, id, time, subtotal) => shop.order(id, time, subtotal, { status: "refunded" });
const addLine = (finance, id, amount) =>
  finance.addLine({ id, lineId: randomUUID(), description: "Goodwill", amount, reason });

/** Cancels, and checks that the sandbox is charged exactly what staff were told. */
async function expectSettlementOf(shop, amount) {
  const before = (await shop.bill()).length;
  expect((await shop.review()).chargedNow).toEqual(usd(amount));
  await shop.cancel();
  expect((await shop.bill()).slice(before)).toEqual([amount]);
}

test("a held draft does not keep a later period's refund off the next invoice", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await finance.hold({ id, reason });
  await shop.order("2", "2026-03-31", "2000");
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  await refund(shop, "2", "2026-03-31", "2000");
  await shop.order("3", "2026-04-30", "3000");
  await world.billTo("2026-05-30");
  expect(linesOf(await shop.invoice())).toEqual([
    "base_fee 59.00",
    "success_fee 105.00",
    "correction -70.00",
  ]);
  await expectSettlementOf(shop, "35");
});

test("a settlement sets a negative invoice against a positive draft", async () => {
  const { world, shop, finance } = await closedPeriod();
  await shop.order("2", "2026-03-31", "100");
  await world.billTo("2026-04-30");
  await addLine(finance, (await shop.invoice()).id, "-30");
  await shop.approveInvoice();
  await expectSettlementOf(shop, "8.5");
  expect([(await shop.invoices()).map(({ status }) => status), await shop.owed()]).toEqual([
    ["collected", "carried"],
    [],
  ]);
});

test("a settlement sets a refund against an invoice that is approved and not yet posted", async () => {
  const { world, shop } = await closedPeriod();
  world.advanceTo("2026-04-01");
  await shop.approveInvoice();
  await refund(shop, "1", "2026-03-10", "1000");
  await shop.order("2", "2026-03-31", "100");
  await expectSettlementOf(shop, "3.5");
  expect(await shop.owed()).toEqual([]);
});

test("a fee that was written off is not given back when its order is refunded", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.approveInvoice();
  await finance.writeOff({ id, reason });
  await refund(shop, "1", "2026-03-10", "1000");
  await world.billTo("2026-04-30");
  expect([linesOf(await shop.invoice()), await shop.owed()]).toEqual([["base_fee 59.00"], []]);
});

test("a period that a later invoice has corrected cannot be waived", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.play("set", { condition: "frozen" });
  await shop.approveInvoice();
  await refund(shop, "1", "2026-03-10", "1000");
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  await expect(finance.void({ id, redraft: false, reason })).rejects.toThrow("cannot be waived");
});

test("an erasure waits for a missing rate, and then keeps what is owed, with the balance counted once", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await addLine(finance, id, "-55");
  await shop.approveInvoice();
  await shop.order("2", "2026-03-31", "1000", { currency: "EUR" });
  world.advanceTo("2026-04-05");
  for (const action of ["uninstall", "redact_shop"]) await shop.play(action);
  await world.settle();
  expect((await world.api.webhooks.list({ status: "dead" })).rows).toMatchObject([
    { outcome: expect.stringContaining("No EUR to USD rate") },
  ]);

  await world.api.exchangeRates.set({ from: "EUR", to: "USD", day: "2026-03-31", rate: "2" });
  await world.api.webhooks.replay({});
  await world.runJobs();
  expect([await shop.orders(), await shop.owed()]).toEqual([[], ["50.00"]]);
});

test("a move to volume tiers prices only the units used after it", async () => {
  const { world, shop } = await closedPeriod({ terms: metered(2000), subtotal: "0" });
  await shop.use(1100, "2026-03-31");
  world.advanceTo("2026-04-05");
  await shop.subscribe({ terms: { ...metered(1000, "volume"), baseFee: "20" } });
  await shop.use(1, "2026-04-05");
  expect(await shop.owed()).toEqual(["0.05"]);
});
