import { expect, test } from "vitest";
import { at, growth, usd } from "@/testing/examples";
import { offerSchema, oneTimeChargeSchema } from "./offer";
import { describeEstimate, estimateChange, isDeferred, unusedCredit, unusedMonthsCredit } from "./proration";

const plan = (baseFee, terms = {}, discount = null) => ({
  terms: { ...growth, baseFee, trialDays: 0, ...terms },
  discount,
});
const annual = (baseFee, terms) => plan(baseFee, { interval: "annual", cap: null, ...terms });
const paid = (priced) => ({ ...priced, periodEnd: at("2026-05-01"), trialEndsAt: at("2026-01-01") });
const halfway = at("2026-04-16");

test("5 to 15 with 15 of 30 days left: the cycle costs 10", () => {
  const estimate = estimateChange(paid(plan("5")), plan("15"), "standard", halfway);
  expect(estimate).toMatchObject({ difference: usd("5"), cycleCost: usd("10") });
  expect(describeEstimate(estimate)).toBe(
    "Shopify charges about 5.00 USD for the rest of this period, which then costs 10.00 USD. From 1 May 2026 it charges 15.00 USD.",
  );
});

test("20 to 10: Shopify credits 5", () => {
  expect(describeEstimate(estimateChange(paid(plan("20")), plan("10"), "standard", halfway))).toContain(
    "credits about 5.00 USD",
  );
});

test("a prorated cancel of 10 halfway credits 5, and on trial nothing", () => {
  expect(unusedCredit(paid(plan("10")), halfway)).toEqual(usd("5"));
  expect(unusedCredit({ ...paid(plan("10")), trialEndsAt: at("2026-05-01") }, halfway)).toEqual(usd("0"));
});

test("a hand-made annual charge of 120 with six months left suggests a credit of 60", () => {
  expect(unusedMonthsCredit(usd("120"), at("2026-01-10"), at("2026-07-10"))).toEqual({
    months: 6,
    credit: usd("60"),
  });
  expect(unusedMonthsCredit(usd("120"), at("2025-01-10"), at("2026-07-10")).months).toBe(0);
});

test.each([
  ["annual to a cheaper annual", annual("200"), annual("100"), "standard", true],
  ["annual to 30-day", annual("200"), plan("50"), "standard", true],
  ["annual to a dearer annual", annual("200"), annual("300"), "standard", false],
  ["annual to 30-day in another currency", annual("200"), plan("50", { currency: "EUR" }), "standard", false],
  [
    "a discount and nothing else",
    plan("20"),
    plan("20", {}, { kind: "percentage", value: "10", intervals: null }),
    "standard",
    true,
  ],
  ["30-day to a cheaper 30-day", plan("20"), plan("10"), "standard", false],
  ["the same, asked to wait", plan("20"), plan("10"), "next_cycle", true],
  ["annual to 30-day, asked not to", annual("200"), plan("50"), "immediately", false],
])("%s", (_change, old, next, replacement, waits) => {
  expect(isDeferred(old, next, replacement)).toBe(waits);
});

const offer = {
  planId: "",
  name: "Custom",
  terms: growth,
  discount: null,
  discountCode: "",
  test: false,
  replacement: "standard",
};
const issuesOf = (schema, input) =>
  schema.safeParse(input).error?.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);

test.each([
  [
    { terms: { ...growth, baseFee: "10000.01" } },
    "terms.baseFee: Shopify takes at most 10,000 every 30 days.",
  ],
  [{ terms: { ...growth, baseFee: "x" } }, "terms.baseFee: Enter a number such as 59.00."],
  [
    { terms: { ...growth, cap: null } },
    "terms.cap: Shopify collects success fees and overage only under a cap.",
  ],
  [
    { terms: { ...growth, baseFee: "0", cap: null, successFee: null } },
    "terms.baseFee: Shopify needs something to bill: a base fee or a cap.",
  ],
  [
    { discount: { kind: "amount", value: "60", intervals: 1 } },
    "discount.value: The discount is more than the base fee.",
  ],
  [
    { discount: { kind: "percentage", value: "101", intervals: 1 } },
    "discount.value: A discount is at most 100%.",
  ],
  [
    { discount: { kind: "percentage", value: "10", intervals: 0 } },
    "discount.intervals: Enter a whole number from 1 to 1,000.",
  ],
])("Shopify's limits are checked on the field: %#", (change, issue) => {
  expect(issuesOf(offerSchema, { ...offer, ...change })).toEqual([issue]);
});

test.each(["0.49", "10000.01"])("a one-time charge of %s is out of range", (amount) => {
  expect(issuesOf(oneTimeChargeSchema, { name: "Setup", amount, currency: "USD" })).toEqual([
    "amount: Shopify takes 0.50 to 10,000 in one charge.",
  ]);
});
