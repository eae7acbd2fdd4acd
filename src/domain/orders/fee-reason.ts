import type { SuccessFeeTerms } from "@/domain/plans/terms";
import type { RankedOrder } from "./rank-orders";

/** Why an order is, or is not, charged a success fee. */
export const FEE_REASONS = {
  charged: { label: "Charged", meaning: "One of a referred new customer's first orders." },
  unpaid: { label: "Not paid yet", meaning: "It holds its place, and is charged once it is paid." },
  beyond_first: {
    label: "Past the first orders",
    meaning: "The customer's first orders were already placed.",
  },
  not_referred: { label: "Not referred", meaning: "Nothing says that this customer was referred." },
  existing_customer: { label: "Existing customer", meaning: "The customer had ordered before the referral." },
  in_trial: { label: "During the trial", meaning: "It holds its place and is free." },
  before_billing: {
    label: "Before billing began",
    meaning: "It was placed before Tallyhouse billed this merchant, and only holds its place.",
  },
  no_plan: { label: "No plan", meaning: "The merchant had no plan that day. It holds its place." },
  no_success_fee: { label: "No success fee", meaning: "The terms in force that day have no success fee." },
  excluded: { label: "Excluded", meaning: "Finance has excluded it. It holds its place." },
  unattributed: { label: "Unattributed", meaning: "It names no customer, so it cannot be ranked." },
  cancelled: { label: "Cancelled", meaning: "A cancelled or voided order takes no place." },
  test: { label: "Test order", meaning: "A test order takes no place." },
} as const;

export type FeeReason = keyof typeof FEE_REASONS;

/** The success fee in force when an order was placed, or why there was none. */
export type FeeInForce =
  SuccessFeeTerms | "before_billing" | "in_trial" | "no_plan" | "no_success_fee" | "excluded";

export function feeReason({ order, rank, standing }: RankedOrder, fee: FeeInForce): FeeReason {
  if (order.test) return "test";
  if (order.status === "cancelled") return "cancelled";
  if (rank === null) return "unattributed";
  if (typeof fee === "string") return fee;
  if (standing === "not_referred") return "not_referred";
  if (standing === "existing") return "existing_customer";
  if (rank > fee.firstOrders) return "beyond_first";
  return order.status === "paid" ? "charged" : "unpaid";
}
