import { lifecycle } from "@/domain/lifecycle";

export const CREDIT_STATUSES = [
  "requested",
  "rejected",
  "withdrawn",
  "sending",
  "unknown",
  "pending",
  "applied",
  "failed",
  "awaiting_shopify",
  "refunded",
  "cancelled",
] as const;
export type CreditStatus = (typeof CREDIT_STATUSES)[number];

export type CreditStep =
  | "send"
  | "await"
  | "reject"
  | "withdraw"
  | "lose"
  | "accept"
  | "apply"
  | "fail"
  | "retry"
  | "match"
  | "pay_out"
  | "cancel";

/** Steps for a credit that is found at Shopify. Shopify's record overrides the status that Tallyhouse had. */
const FOUND = { accept: "pending", apply: "applied" } as const;

export const creditStatusAfter = lifecycle<CreditStatus, CreditStep>({
  requested: {
    ...FOUND,
    send: "sending",
    await: "awaiting_shopify",
    pay_out: "refunded",
    reject: "rejected",
    withdraw: "withdrawn",
  },
  sending: { ...FOUND, lose: "unknown", fail: "failed" },
  unknown: { ...FOUND, fail: "failed" },
  pending: { apply: "applied", fail: "failed" },
  failed: { ...FOUND, retry: "sending", cancel: "cancelled" },
  awaiting_shopify: { match: "refunded", cancel: "cancelled" },
  rejected: FOUND,
  withdrawn: FOUND,
  cancelled: FOUND,
  applied: {},
  refunded: {},
});

/**
 * The statuses that do not count against a ceiling. In every other status the money is given, under way or
 * still owed.
 */
export const ABANDONED_CREDIT_STATUSES: CreditStatus[] = ["rejected", "withdrawn", "cancelled"];

export const REFUND_OVERDUE_DAYS = 7;

export function creditNoteName({ number }: { number: number | null }): string {
  return number === null ? "Request" : `CN-${String(number).padStart(6, "0")}`;
}

/** A credit and its status, as Shopify reported them at one moment. */
export interface ShopifyCreditSnapshot {
  shopifyId: string;
  description: string;
  status: "pending" | "applied" | "failed";
}

export const SELF_APPROVAL_MESSAGE = "Nobody decides their own request. Another approver must.";
