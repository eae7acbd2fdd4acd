import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AmbiguousCellError, InvalidCellError } from "./cell";
import { readDate } from "./read-date";
import { readAmount } from "./read-number";

describe("amounts", () => {
  test.each([
    ["1234.5", "USD", 123450n],
    ["1,234.50", "USD", 123450n],
    ["1.234,50", "EUR", 123450n],
    ["1 234,50 €", "EUR", 123450n],
    ["1\u202f234,50\u00a0€", "EUR", 123450n],
    ["CHF 1'234.50", "CHF", 123450n],
    ["$1,234.50", "CAD", 123450n],
    ["US$ 1,234.50", "USD", 123450n],
    ["₹1,23,456.78", "INR", 12345678n],
    ["1,234,567", "USD", 123456700n],
    ["(12.00)", "USD", -1200n],
    ["−12,5", "EUR", -1250n],
    [".5", "USD", 50n],
    ["１２．５０", "USD", 1250n],
    ["1.2345E+3", "USD", 123450n],
    ["29.3300", "USD", 2933n],
    [{ number: "29.329999999999998" }, "USD", 2933n],
    [{ number: "1.234" }, "KWD", 1234n],
  ])("%s in %s", (cell, currency, minor) => {
    expect(readAmount(cell, {}, currency)).toBe(minor);
  });

  test.each([
    ["about 12", '"about 12" is not a number.'],
    ["12%", '"12%" is not a number.'],
    ["12k", '"12k" is not a number.'],
    ["#VALUE!", '"#VALUE!" is not a number.'],
    ["1.2.3", '"1.2.3" is not a number.'],
    ["12 34", '"12 34" is not a number.'],
    ["€12.00", '"€12.00" is not an amount in USD.'],
    ["12.3456", '"12.3456": USD has 2 decimal places.'],
    ["ann@shop.example", '"(an e-mail address)" is not a number.'],
  ])("%s is refused", (cell, message) => {
    expect(() => readAmount(cell, {}, "USD")).toThrow(new InvalidCellError(message));
  });

  test("1.234 reads two ways until the decimal mark is known", () => {
    expect(() => readAmount("1.234", {}, "EUR")).toThrow(AmbiguousCellError);
    expect(readAmount("1.234", { decimalMark: "comma" }, "EUR")).toBe(123400n);
  });
});

describe("dates", () => {
  test.each([
    ["2026-03-25 14:05:00 -0400", "2026-03-25T18:05:00"],
    ["2026-03-25T14:05:00.000+05:30", "2026-03-25T08:35:00"],
    ["2026-03-25 14:05:00 UTC", "2026-03-25T14:05:00"],
    ["2026/3/25 14:05", "2026-03-25T14:05:00"],
    ["20260325", "2026-03-25T00:00:00"],
    ["2026年3月25日", "2026-03-25T00:00:00"],
    ["25/03/2026", "2026-03-25T00:00:00"],
    ["3/25/26 2:05 PM", "2026-03-25T14:05:00"],
    ["3/25/2026 12:05:00 a.m. EDT", "2026-03-25T04:05:00"],
    ["03/03/2026", "2026-03-03T00:00:00"],
    ["25-Mar-26", "2026-03-25T00:00:00"],
    ["March 5th, 2026 at 2:05pm", "2026-03-05T14:05:00"],
    ["Thu, 05 Mar 2026 21:40:11 +0000", "2026-03-05T21:40:11"],
    ["5. März 2026", "2026-03-05T00:00:00"],
    ["mar. 7 avr. 2026", "2026-04-07T00:00:00"],
    ["46106.5", "2026-03-25T12:00:00"],
    ["1774447500", "2026-03-25T14:05:00"],
  ])("%s", (cell, time) => {
    expect(readDate(cell, {})).toEqual(new Date(`${time}Z`));
  });

  test.each([
    "2026-02-30",
    "31/04/2026",
    "13/13/2026",
    "2026-03-25 24:30",
    "March 2026",
    "soon",
    "12",
    "0000-00-00",
    "2026-03-25 10:00 CST",
  ])("%s is refused", (cell) => {
    expect(() => readDate(cell, {})).toThrow(InvalidCellError);
  });

  test("a stated order is followed, and a date that contradicts it is refused", () => {
    expect(readDate("03/04/2026", { dateOrder: "month-first" })).toEqual(new Date("2026-03-04Z"));
    expect(() => readDate("25/04/2026", { dateOrder: "month-first" })).toThrow(
      "not a date when read month-first",
    );
  });
});

test("any text gives a value or a cell's error, never a fault", () => {
  const text = fc.string({ unit: fc.constantFrom(..."0123456789012.,-/: eE+$€(Tmarz") });
  fc.assert(
    fc.property(text, (cell) => {
      for (const read of [() => readDate(cell, {}).toISOString(), () => readAmount(cell, {}, "USD")]) {
        try {
          read();
        } catch (error) {
          expect(error instanceof InvalidCellError || error instanceof AmbiguousCellError).toBe(true);
        }
      }
    }),
    { numRuns: 5000 },
  );
});
