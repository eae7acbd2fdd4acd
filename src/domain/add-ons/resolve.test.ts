import fc from "fast-check";
import { expect, test } from "vitest";
import { money, toDecimal } from "@/domain/money";
import { prorate } from "@/domain/rounding";
import { aBundle, anAddOn, bundled, PACK, picks, singles, TRIO } from "@/testing/add-ons";
import { usd } from "@/testing/examples";
import { resolveSelection } from "./resolve";

const NOBODY = { isAnnual: false, meters: null, holds: [] };
const listed = (definition) => ({ archived: false, available: null, ...definition });
const resolve = (addOns, bundles, selection, buyer = {}) =>
  resolveSelection({ addOns: addOns.map(listed), bundles: bundles.map(listed) }, selection, {
    ...NOBODY,
    ...buyer,
  });
const amounts = ({ lines }) => lines.map(({ amount }) => amount);
const messages = ({ violations }) => violations.map(({ message }) => message);
const MIXED = { kind: "mix_and_match" };

test("99.00 over list prices of 60, 40 and 20 gives 49.50, 33.00 and 16.50", () => {
  const resolution = resolve(TRIO, [PACK], bundled("pack"));
  expect(amounts(resolution)).toEqual(["49.50", "33.00", "16.50"]);
  expect(resolution).toMatchObject({
    recurring: usd("99"),
    once: usd("0"),
    violations: [],
    entitlements: { features: ["a", "b", "c"] },
  });
});

test.each([
  ["a discount on the sum", { kind: "discount", percent: "10" }, [], ["a", "2 c"], ["54.00", "36.00"]],
  ["one of the dearest free", { kind: "highest_free" }, [], ["2 a", "b"], ["60.00", "40.00"]],
  [
    "below the first step",
    { kind: "discount", percent: "0" },
    [{ from: 3, percent: "20" }],
    ["2 c"],
    ["40.00"],
  ],
  [
    "at a step",
    { kind: "discount", percent: "0" },
    [
      { from: 3, percent: "20" },
      { from: 5, percent: "50" },
    ],
    ["b", "3 c"],
    ["32.00", "48.00"],
  ],
])("%s", (_, pricing, steps, chosen, expected) => {
  const bundle = aBundle("mix", ["a", "b", "c"], pricing, { ...MIXED, steps });
  expect(amounts(resolve(TRIO, [bundle], bundled("mix", ...chosen)))).toEqual(expected);
});

test("an annual plan pays twelve months of what recurs, and the rest once", () => {
  const addOns = [TRIO[0], anAddOn("p", "100", { licence: "perpetual" })];
  expect(resolve(addOns, [], singles("a", "p"), { isAnnual: true })).toMatchObject({
    recurring: usd("720"),
    once: usd("100"),
  });
});

test("every violation is listed", () => {
  const addOns = [
    anAddOn("a", "1", { requires: ["b"], excludes: ["x"] }),
    anAddOn("b", "1", { requires: ["c"] }),
    anAddOn("c", "1"),
    anAddOn("e", "1", { currency: "EUR", archived: true }),
    anAddOn("u", "1", { licence: "usage", limits: [{ name: "pages", units: 5 }], minQuantity: 2 }),
    anAddOn("x", "1", { available: 2, maxQuantity: 2 }),
  ];
  const bundle = aBundle(
    "mix",
    ["a", "c"],
    { kind: "highest_free" },
    { ...MIXED, minCount: 3, excludes: ["u"] },
  );
  const selection = {
    bundles: [
      { bundle: "mix", items: picks("a", "u") },
      { bundle: "gone", items: [] },
    ],
    addOns: picks("3 x", "e", "zz"),
  };
  expect(messages(resolve(addOns, [bundle], selection, { currency: "USD", meters: [] }))).toEqual([
    "There is no bundle gone.",
    "U is not part of MIX.",
    "Items in MIX: at least 3, not 2.",
    "MIX cannot be combined with U.",
    "A needs B.",
    "A needs C, through B.",
    "E is no longer offered.",
    "E is priced in EUR, not in USD.",
    "U: at least 2, not 1.",
    "U adds to the meter pages, which the plan lacks.",
    "X: at most 2, not 3.",
    "Only 2 of X can still be had.",
    "There is no add-on zz.",
    "A cannot be combined with X.",
  ]);
});

test("what was paid once meets a dependency, excludes, and counts toward the most", () => {
  const addOns = [
    anAddOn("p", "9", { licence: "perpetual", maxQuantity: 1, excludes: ["x"] }),
    anAddOn("a", "1", { requires: ["p"] }),
    anAddOn("x", "1"),
  ];
  const holds = resolve(addOns, [], singles("p")).lines;
  expect(messages(resolve(addOns, [], singles("a", "p", "x"), { holds }))).toEqual([
    "P, with the 1 held already: at most 1, not 2.",
    "P cannot be combined with X.",
  ]);
});

const cents = fc.integer({ min: 0, max: 1_000_000 });
const decimal = (minor) => toDecimal(money(BigInt(minor), "USD"));
const pricings = fc.oneof(
  cents.map((minor) => ({ kind: "flat", amount: decimal(minor) })),
  fc
    .integer({ min: 0, max: 10_000 })
    .map((hundredths) => ({ kind: "discount", percent: decimal(hundredths) })),
  fc.constant({ kind: "highest_free" }),
);

test("the lines of any bundle add up to its price, in whatever order they were chosen", () => {
  const items = fc.array(fc.record({ price: cents, quantity: fc.integer({ min: 1, max: 10 }) }), {
    minLength: 1,
    maxLength: 8,
  });
  fc.assert(
    fc.property(items, pricings, (chosen, pricing) => {
      const addOns = chosen.map(({ price }, index) => anAddOn(`i${index}`, decimal(price)));
      const bundle = aBundle(
        "mix",
        addOns.map(({ handle }) => handle),
        pricing,
        MIXED,
      );
      const typed = chosen.map(({ quantity }, index) => `${quantity} i${index}`);
      const resolution = resolve(addOns, [bundle], bundled("mix", ...typed));

      const whole = chosen.reduce((total, { price, quantity }) => total + price * quantity, 0);
      const price = {
        flat: () => Math.round(pricing.amount * 100),
        discount: () => whole - Math.floor((whole * Math.round(pricing.percent * 100) + 5000) / 10_000),
        highest_free: () => whole - Math.max(...chosen.map((each) => each.price)),
      }[pricing.kind]();
      const shares = amounts(resolution).map((amount) => Math.round(amount * 100));
      expect(shares.reduce((a, b) => a + b)).toBe(price);
      expect(Math.min(...shares)).toBeGreaterThanOrEqual(0);
      expect(resolve(addOns.toReversed(), [bundle], bundled("mix", ...typed.toReversed()))).toEqual(
        resolution,
      );
    }),
  );
});

test("the lines of a mid-cycle change add up to the whole change, each within a cent of its own", () => {
  const changes = fc.array(fc.integer({ min: -100_000, max: 100_000 }), { maxLength: 8 });
  fc.assert(
    fc.property(changes, fc.integer({ min: 0, max: 31 }), (amountsOfLines, left) => {
      const shares = prorate(amountsOfLines.map(BigInt), BigInt(left), 31n).map(Number);
      const exact = (amountsOfLines.reduce((a, b) => a + b, 0) * left) / 31;
      expect(Math.abs(shares.reduce((a, b) => a + b, 0) - exact)).toBeLessThanOrEqual(0.5);
      for (const [index, share] of shares.entries())
        expect(Math.abs(share - (amountsOfLines[index] * left) / 31)).toBeLessThan(1);
    }),
  );
});
