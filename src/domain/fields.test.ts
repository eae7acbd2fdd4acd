import { expect, test } from "vitest";
import { decimalField, stripThousandsSeparators } from "./fields";

test.each([
  ["1,000.00", "1000.00"],
  [" -12,345.6 ", " -12345.6 "],
  ["1,000,000", "1000000"],
  ["59.00", "59.00"],
])("%s is read as %s", (typed, read) => {
  expect(stripThousandsSeparators(typed)).toBe(read);
});

test.each(["1,000", "10,50", "1.000,50", "0,125.0", "1,00.00", "1000,000.00"])(
  "%s could mean two things, and is refused for its comma",
  (typed) => {
    expect(decimalField(3, "59.00").safeParse(stripThousandsSeparators(typed)).error.issues).toMatchObject([
      { message: "Enter a number such as 59.00, with no comma." },
    ]);
  },
);
