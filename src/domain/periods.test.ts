import fc from "fast-check";
import { expect, test } from "vitest";
import { at } from "@/testing/examples";
import {
  contains,
  firstPeriodIndex,
  formatPeriod,
  periodByIndex,
  periodIndexAt,
  TRIAL_PERIOD_INDEX,
} from "./periods";
import { addDays, isoDay } from "./time";

const shopify = { billingStartsAt: at("2026-03-01"), anchors: [at("2026-03-08")], cycle: "thirty_days" };

test("periods are 30 days from the end of the trial, and hold their start but not their end", () => {
  expect(periodByIndex(shopify, 0)).toEqual({ start: at("2026-03-08"), end: at("2026-04-07") });
  expect(periodIndexAt(shopify, at("2026-03-07T23:59:59.999Z"))).toBe(TRIAL_PERIOD_INDEX);
  expect(periodIndexAt(shopify, at("2026-04-06T23:59:59.999Z"))).toBe(0);
  expect(periodIndexAt(shopify, at("2026-04-07"))).toBe(1);
  expect(formatPeriod(periodByIndex(shopify, 0))).toBe("8 Mar 2026 – 6 Apr 2026");
});

test("a monthly anchor on the 31st falls on each month's last day", () => {
  const direct = { billingStartsAt: at("2028-01-01"), anchors: [at("2028-01-31")], cycle: "monthly" };
  const starts = [0, 1, 2, 3, 13].map((index) => isoDay(periodByIndex(direct, index).start));
  expect(starts).toEqual(["2028-01-31", "2028-02-29", "2028-03-31", "2028-04-30", "2029-02-28"]);
});

test("a merchant taken over long after their trial starts in the period then running", () => {
  expect(firstPeriodIndex({ ...shopify, billingStartsAt: at("2026-06-10") })).toBe(3);
});

test("every moment lies in the period found for it", () => {
  const moments = fc.date({ min: at("2026-03-01"), max: at("2090-01-01"), noInvalidDate: true });
  fc.assert(
    fc.property(moments, moments, fc.constantFrom("thirty_days", "monthly"), (trialEndsAt, time, cycle) => {
      const calendar = { ...shopify, anchors: [trialEndsAt, addDays(trialEndsAt, 45)], cycle };
      expect(contains(periodByIndex(calendar, periodIndexAt(calendar, time)), time)).toBe(true);
    }),
  );
});

test("a new anchor cuts the running period short and leaves the earlier ones alone", () => {
  const returned = { ...shopify, anchors: [at("2026-03-08"), at("2026-04-20")] };
  expect([0, 1, 2].map((index) => formatPeriod(periodByIndex(returned, index)))).toEqual([
    "8 Mar 2026 – 6 Apr 2026",
    "7 Apr 2026 – 19 Apr 2026",
    "20 Apr 2026 – 19 May 2026",
  ]);
});
