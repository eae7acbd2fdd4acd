import { expect, test } from "vitest";
import { isRateOutlier } from "./exchange-rates";

test.each([
  ["10.8", true],
  ["0.108", true],
  ["1.36", true],
  ["0.86", true],
  ["1.34", false],
  ["0.87", false],
  ["", false],
  ["1.o", false],
])("after a rate of 1.08, %j draws a warning: %s", (rate, isFar) => {
  expect(isRateOutlier(rate, "1.08")).toBe(isFar);
});
