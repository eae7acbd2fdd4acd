import { addDays, formatDay } from "@/domain/time";
import type { ContractStatus } from "./contract";
import type { ContractBillingAttempt, Cycle } from "./dunning";

interface AlertInput {
  contract: {
    shopifyId: string;
    status: ContractStatus;
    createdAt: Date;
    firstBillingAt: Date | null;
    originOrder: string | null;
    maxCycles: number | null;
    cyclesBilled: number;
  };
  /** The contract's billing attempts, oldest first. */
  attempts: readonly ContractBillingAttempt[];
  /** When Tallyhouse took over billing the shoppers. Null while the app bills them. */
  billsFrom: Date | null;
  next: Cycle | undefined;
  now: Date;
}

const RECENT_DAYS = 30;
const ORDERS_VISIBLE_DAYS = 60;

/**
 * Whether a contract that seems to have one cycle left may have none. Shopify hides old orders, so a checkout
 * order that paid for the first cycle may not have been counted.
 */
function mayHaveReachedMaxCycles(
  { createdAt, firstBillingAt, originOrder, maxCycles, cyclesBilled }: AlertInput["contract"],
  billsFrom: Date,
): boolean {
  const mayHideOrder =
    !originOrder && !firstBillingAt && createdAt < addDays(billsFrom, -ORDERS_VISIBLE_DAYS);
  return mayHideOrder && cyclesBilled + 1 === maxCycles;
}

/** Returns a warning for staff about a shopper's contract, or null if nothing is wrong. */
export function contractAlert({ contract, attempts, billsFrom, next, now }: AlertInput): string | null {
  const { shopifyId, status, firstBillingAt } = contract;
  const paid = attempts.filter((attempt) => attempt.status === "succeeded");
  const repeat = paid.find(
    (attempt) =>
      attempt.createdAt > addDays(now, -RECENT_DAYS) &&
      paid.find(({ cycle }) => cycle === attempt.cycle) !== attempt,
  );
  if (repeat)
    return `Cycle ${repeat.cycle} of contract ${shopifyId} was paid twice. Have the merchant refund one of its orders.`;
  if (!billsFrom || status !== "active") return null;
  const last = attempts.at(-1);
  if (last && !last.isOurs && last.createdAt > billsFrom)
    return `The app billed cycle ${last.cycle} of contract ${shopifyId}, though that is set to Tallyhouse. Switch one of them off.`;
  if (mayHaveReachedMaxCycles(contract, billsFrom))
    return `Contract ${shopifyId} has one cycle left, or none if it began with a checkout order that Shopify hides. The access scope read_all_orders shows which.`;
  return !last &&
    next &&
    firstBillingAt &&
    firstBillingAt > addDays(now, -1) &&
    next.billingAt > addDays(firstBillingAt, 1)
    ? `Shopify's cycles put the first billing of contract ${shopifyId} on ${formatDay(next.billingAt)}, and not on ${formatDay(firstBillingAt)}.`
    : null;
}
