import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { usd } from "@/testing/examples";
import { formatMoney, money, parseMoney, sum, toDecimal } from "./money";
import { allocate, convert, percentOf } from "./rounding";

describe("amounts", () => {
  test.each([
    ["38.50", "USD", 3850n],
    ["38.5000", "USD", 3850n],
    ["1200", "JPY", 1200n],
    ["1.234", "KWD", 1234n],
    ["100.50", "HUF", 10050n],
    ["-0.05", "EUR", -5n],
    ["9007199254740.99", "USD", 900719925474099n],
  ])("%s %s is %d minor units", (text, currency, minor) => {
    expect(parseMoney(text, currency)).toEqual({ minor, currency });
  });

  test.each([
    ["1.005", "USD", "USD has 2 decimal places."],
    ["1.5", "JPY", "JPY has no decimal places."],
    ["1e3", "USD", "Enter an amount"],
    ["", "USD", "Enter an amount"],
    ["99999999999999999", "USD", "too large"],
  ])("%s %s is refused", (text, currency, message) => {
    expect(() => parseMoney(text, currency)).toThrow(message);
  });

  test("survive being written and read", () => {
    const amounts = fc.record({
      minor: fc.bigInt(-(10n ** 14n), 10n ** 14n),
      currency: fc.constantFrom("USD", "JPY", "KWD"),
    });
    fc.assert(
      fc.property(amounts, (amount) => {
        expect(parseMoney(toDecimal(amount), amount.currency)).toEqual(amount);
      }),
    );
  });

  test("are shown grouped, with their currency", () => {
    expect(formatMoney(usd("-1142368.91"))).toBe("-1,142,368.91 USD");
    expect(formatMoney(money(1234567n, "KWD"))).toBe("1,234.567 KWD");
  });

  test("of different currencies are never added", () => {
    expect(() => sum([usd("1"), money(1n, "EUR")], "USD")).toThrow("Cannot add EUR to USD");
  });
});

describe("rounding", () => {
  test.each([
    ["1100.00", "3.5", "38.50"],
    ["1.00", "0.5", "0.01"],
    ["5.00", "0.5", "0.03"],
    ["-5.00", "0.5", "-0.03"],
    ["0.99", "0.5", "0.00"],
    ["100.50", "1", "1.01"],
  ])("%s at %s percent is %s: halves go away from zero", (base, rate, fee) => {
    expect(percentOf(usd(base), rate)).toEqual(usd(fee));
  });

  test("converts between currencies with different decimals", () => {
    expect(convert(money(15000n, "JPY"), "0.006543", "USD")).toEqual(usd("98.15"));
    expect(convert(usd("10.00"), "0.30745", "KWD")).toEqual(money(3075n, "KWD"));
  });

  test("the largest remainder takes the odd cent", () => {
    expect(allocate(100n, [1n, 1n, 1n])).toEqual([34n, 33n, 33n]);
    expect(allocate(10n, [14n, 27n, 59n])).toEqual([1n, 3n, 6n]);
  });

  test("shares add up, and each is within one unit of exact", () => {
    const weights = fc.array(fc.bigInt(0n, 10n ** 9n), { minLength: 1 }).filter((all) => all.some(Boolean));
    fc.assert(
      fc.property(fc.bigInt(-(10n ** 9n), 10n ** 9n), weights, (total, parts) => {
        const shares = allocate(total, parts);
        const whole = parts.reduce((a, b) => a + b);
        expect(shares.reduce((a, b) => a + b)).toBe(total);
        shares.forEach((share, index) => {
          const error = share * whole - total * parts[index];
          expect(error < whole && -error < whole).toBe(true);
        });
      }),
    );
  });
});
