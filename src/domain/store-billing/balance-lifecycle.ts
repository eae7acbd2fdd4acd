import { lifecycle } from "@/domain/lifecycle";

export const BALANCE_STATUSES = [
  "scheduled",
  "collecting",
  "collected",
  "failed",
  "paid_elsewhere",
  "cancelled",
] as const;
export type BalanceStatus = (typeof BALANCE_STATUSES)[number];
export type BalanceStep = "collect" | "succeed" | "fail" | "find_paid" | "cancel";

const ENDED_AT_SHOPIFY = { find_paid: "paid_elsewhere", cancel: "cancelled" } as const;

/**
 * Returns the status of an order's balance after a step, or null if the step is not allowed. A failed
 * collection is retried only by a person.
 */
export const balanceStatusAfter = lifecycle<BalanceStatus, BalanceStep>({
  scheduled: { ...ENDED_AT_SHOPIFY, collect: "collecting", fail: "failed" },
  collecting: { succeed: "collected", fail: "failed" },
  failed: { ...ENDED_AT_SHOPIFY, collect: "collecting" },
  collected: {},
  paid_elsewhere: {},
  cancelled: {},
});
