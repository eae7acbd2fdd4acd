import { expect, test } from "vitest";
import { invoiceMovements } from "./posting-rules";

test("a line in another currency is not posted, because the invoice's total leaves it out", () => {
  const line = (part, amount, currency) => ({
    kind: part,
    amount,
    currency,
    settles: { periodIndex: 0, part },
  });
  const [approval] = invoiceMovements({
    id: "a",
    number: 1,
    status: "approved",
    lines: [line("success_fee", "35.00", "EUR"), line("add_on", "200.00", "USD")],
    currency: "EUR",
    amount: 3500n,
    collected: 0n,
    carried: 0n,
    approvedAt: new Date("2026-06-01T00:00:00Z"),
    endedAt: null,
  });
  expect(approval.entries.filter(({ amount }) => amount)).toEqual([{ kind: "success_fee", amount: 3500n }]);
  expect(approval.feeEffects.filter(({ amount }) => amount)).toEqual([
    { type: "bill", fee: "0 success_fee", amount: 3500n },
  ]);
});
