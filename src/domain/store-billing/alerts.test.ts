import { expect, test } from "vitest";
import { contractAlert } from "./alerts";

const billsFrom = new Date("2026-06-01");
const OLD = {
  shopifyId: "7",
  status: "active",
  createdAt: new Date("2026-01-01"),
  firstBillingAt: null,
  originOrder: null,
  maxCycles: 6,
  cyclesBilled: 5,
};
const alertWith = (more) =>
  contractAlert({ contract: { ...OLD, ...more }, attempts: [], billsFrom, next: undefined, now: billsFrom });

test("before the last cycle of a contract whose first order may be hidden, the scope is named", () => {
  expect(alertWith({})).toContain("read_all_orders");
});

test.each([
  ["its first order is known", { originOrder: "#1001" }],
  ["it was made here", { firstBillingAt: new Date("2026-01-02") }],
  ["its first order would still show", { createdAt: new Date("2026-04-10") }],
  ["more cycles are left", { cyclesBilled: 4 }],
  ["it has no last cycle", { maxCycles: null }],
])("there is no doubt when %s", (_, more) => {
  expect(alertWith(more)).toBeNull();
});
