import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { closedPeriod } from "@/testing/billed-shop";
import { directStore } from "@/testing/direct-store";

const summaryOf = ({ opening, rows, closing }) => [
  toDecimal(opening),
  ...rows
    .toReversed()
    .map(({ movement, change, balance }) => `${movement} ${toDecimal(change)} ${toDecimal(balance)}`),
  toDecimal(closing),
];

test("a direct merchant's statement runs from its opening balance, for any range, on screen and as files", async () => {
  const { world, store } = await directStore();
  const { merchantId } = store;
  await store.approveInvoice();
  world.advanceTo("2026-02-10");
  await store.transfer("50");
  world.advanceTo("2026-02-15");
  const note = await store.ask({ amount: "4" });
  const { id } = await store.bill("2026-02-28");

  const view = (range) => world.as("viewer").statements.view({ merchantId, ...range });
  const whole = await view({});
  expect(summaryOf(whole)).toEqual([
    "0.00",
    "Invoice 59.00 59.00",
    "Payment -50.00 9.00",
    "Credit note -4.00 5.00",
    "Invoice 59.00 64.00",
    "64.00",
  ]);
  expect(whole.rows.slice(0, 3).map(({ path }) => path)).toEqual([
    `/invoices/${id}`,
    `/credits/${note.id}`,
    `/payments/${(await store.payment()).id}`,
  ]);

  const range = { from: "2026-02-10", to: "2026-02-15" };
  expect(summaryOf(await view(range))).toEqual([
    "59.00",
    "Payment -50.00 9.00",
    "Credit note -4.00 5.00",
    "5.00",
  ]);
  const csv = (await world.download("statement.csv", { merchantId, ...range }))
    .toString()
    .trim()
    .split(/\r?\n/);
  expect([csv.length, csv[1], csv[4]]).toEqual([
    5,
    ",Opening balance,,,59.00,USD",
    ",Closing balance,,,5.00,USD",
  ]);
  expect(await world.pdfText("statement.pdf", { merchantId, ...range })).toMatch(
    /Opening balance 59.00 USD.*Payment of INV-000001.*Closing balance 5.00 USD/s,
  );
  await expect(view({ from: "2026-02-15", to: "2026-02-10" })).rejects.toThrow(
    "must not be before the first",
  );
});

test("a Shopify merchant owes an invoice once, though it is both billed and charged", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  const statement = await world.api.statements.view({ merchantId: shop.merchantId, from: "2026-03-31" });
  expect(
    statement.rows
      .filter(({ document }) => document.startsWith("INV"))
      .map(({ movement, change }) => `${movement} ${toDecimal(change)}`),
  ).toEqual(["35.00 USD added to the Shopify bill 0.00", "Invoice 35.00"]);
  // The first base fee is paid. The second, and the fee, are not.
  expect(toDecimal(statement.closing)).toBe("94.00");
});
