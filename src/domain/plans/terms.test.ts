import { expect, test } from "vitest";
import { growth, usd } from "@/testing/examples";
import { priceOverage } from "./overage";
import { termsSchema } from "./terms";

const tiers = [
  { upTo: 100, unitPrice: "0.10" },
  { upTo: null, unitPrice: "0.05" },
];
const allowance = {
  meter: "generations",
  included: 500,
  trialLimit: 100,
  overage: { mode: "graduated", tiers },
};

test.each([
  ["graduated", 150, "12.50"],
  ["volume", 150, "7.50"],
  ["graduated", 100, "10.00"],
  ["volume", 100, "10.00"],
  ["volume", 101, "5.05"],
  ["graduated", 0, "0.00"],
])("%s tiers price %d units at %s", (mode, units, price) => {
  expect(priceOverage({ mode, tiers }, units, "USD")).toEqual(usd(price));
});

test("a unit price below a cent is rounded once, on the line", () => {
  const overage = { mode: "graduated", tiers: [{ upTo: null, unitPrice: "0.0015" }] };
  expect(priceOverage(overage, 1001, "USD")).toEqual(usd("1.50"));
});

test.each([
  [{ baseFee: "59.999" }, "baseFee", "USD has 2 decimal places."],
  [{ baseFee: "-1" }, "baseFee", "Enter a number such as 59.00."],
  [{ baseFee: "abc" }, "baseFee", "Enter a number such as 59.00."],
  [{ currency: "JPY", baseFee: "59.5" }, "baseFee", "JPY has no decimal places."],
  [{ currency: "DOLLAR" }, "currency", "Enter a currency code such as USD."],
  [{ successFee: { rate: "101", firstOrders: 3 } }, "successFee.rate", "A rate is at most 100%."],
  [{ successFee: { rate: "", firstOrders: 3 } }, "successFee.rate", "Enter a number such as 3.5."],
  [{ interval: "annual" }, "cap.amount", "Shopify takes no usage cap on an annual plan."],
  [{ allowances: [allowance, allowance] }, "allowances.1.meter", "This meter already has an allowance."],
  [
    { allowances: [{ ...allowance, overage: { mode: "volume", tiers: [tiers[0], tiers[0], tiers[1]] } }] },
    "allowances.0.overage.tiers.1.upTo",
    "Each tier ends above the one before.",
  ],
])("%o is refused on its field", (change, field, message) => {
  const issues = termsSchema.safeParse({ ...growth, ...change }).error?.issues;
  expect(issues?.map((issue) => [issue.path.join("."), issue.message])).toEqual([[field, message]]);
});
