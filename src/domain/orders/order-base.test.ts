import { expect, test } from "vitest";
import { anOrder, usd } from "@/testing/examples";
import { orderBase } from "./order-base";

test.each([
  ["goods 100 less 10%, shipping 10, tax 5", { subtotal: "90", tax: "5", total: "105" }, "90"],
  ["no subtotal", { subtotal: null, tax: "5", total: "105" }, "105"],
  ["tax included and split", { subtotal: "119", taxesIncluded: true, tax: "20.90", goodsTax: "19" }, "100"],
  ["tax included and not split", { subtotal: "119", taxesIncluded: true, tax: "20.90" }, "98.10"],
  ["55 refunded of 220", { subtotal: "200", total: "220", refundedTotal: "55" }, "150"],
  ["goods refunded", { subtotal: "200", total: "220", refundedTotal: "55", refundedGoods: "40" }, "160"],
  [
    "only shipping refunded",
    { subtotal: "200", total: "220", refundedTotal: "10", refundedGoods: "0" },
    "200",
  ],
  ["more refunded than paid", { subtotal: "200", total: "220", refundedTotal: "300" }, "0"],
  [
    "half of a tax-inclusive order refunded",
    { subtotal: "119", total: "119", taxesIncluded: true, tax: "19", refundedTotal: "59.50" },
    "50",
  ],
  ["a free order", { subtotal: "0", total: "0" }, "0"],
])("%s", (_story, facts, base) => {
  expect(orderBase(anOrder(facts)).base).toBe(usd(base).minor);
});

test("an order is flagged only when its total stands in for the subtotal", () => {
  expect(orderBase(anOrder({ subtotal: null, total: "105" })).totalUsed).toBe(true);
  expect(orderBase(anOrder({ subtotal: "90", total: "105" })).totalUsed).toBe(false);
});
