import { addDays, HOUR_MS, MINUTE_MS } from "@/domain/time";
import type { ContractStatus } from "./contract";
import type { StoreSettings } from "./settings";

// Decides when to bill, retry, pause or end a shopper's contract, for merchants whose shoppers Tallyhouse
// bills.

export const PAYMENT_FAILURE_CAUSES = {
  declined: "Card declined",
  withdrawn: "Card may not be charged",
  authentication: "Not authenticated",
  inventory: "Out of stock",
  store: "A fault at the store",
} as const;

export type PaymentFailureCause = keyof typeof PAYMENT_FAILURE_CAUSES;

/**
 * Whether a failed payment is the shopper's to fix. For any other cause, the merchant is told and the
 * contract is never cancelled.
 */
export const isShopperFailure = (cause: PaymentFailureCause): boolean =>
  cause !== "inventory" && cause !== "store";

export interface ContractBillingAttempt {
  key: string;
  cycle: number;
  isOurs: boolean;
  status: "creating" | "pending" | "challenged" | "succeeded" | "failed";
  cause: PaymentFailureCause | null;
  createdAt: Date;
}

export interface Cycle {
  index: number;
  billingAt: Date;
  isBilled: boolean;
  isSkipped: boolean;
}

export interface ContractBillingState {
  contract: {
    status: ContractStatus;
    minCycles: number | null;
    maxCycles: number | null;
    cyclesBilled: number;
  };
  /** The contract's recent and upcoming cycles, in order. */
  cycles: readonly Cycle[];
  /** The contract's billing attempts, oldest first. */
  attempts: readonly ContractBillingAttempt[];
  settings: Pick<StoreSettings, "retryDays" | "lastResort">;
  /** The time since which the contract has been both active and billed by Tallyhouse. */
  since: Date;
  /** The index of the cycle whose dunning has already been given up, if any. */
  givenUp: number | null;
  now: Date;
}

export type ContractDecision =
  | { step: "bill"; cycle: number }
  | { step: "pause" | "cancel"; cycle: number }
  | { step: "expire" }
  | { step: "wait"; until: Date | null; isRetry?: true };

const PENDING_POLL_MS = 5 * MINUTE_MS;
/**
 * How long to wait for a shopper to confirm a payment with their bank. The payment can still succeed in that
 * time, so no other attempt is made.
 */
export const CHALLENGE_TIMEOUT_DAYS = 7;

/**
 * Returns the next cycle for Tallyhouse to bill. Of the cycles that are due, only the latest counts, and
 * cycles that fell due during dunning are passed over, so a shopper is never charged for several at once.
 */
export function upcomingCycle({
  cycles,
  attempts,
  since,
  now,
}: Pick<ContractBillingState, "cycles" | "attempts" | "since" | "now">): Cycle | undefined {
  const latestDue = cycles.findLast(({ billingAt }) => billingAt <= now)?.index ?? 0;
  return cycles.find(
    ({ index, billingAt, isBilled, isSkipped }) =>
      index >= latestDue &&
      billingAt >= since &&
      !isBilled &&
      !isSkipped &&
      attempts.every(
        ({ cycle, isOurs, status, createdAt }) =>
          cycle !== index && !(isOurs && status === "succeeded" && createdAt > billingAt),
      ),
  );
}

/**
 * Returns the next cycle of a contract that the app bills, going by the app's own next billing date. An
 * attempt for that cycle may already have failed.
 */
export function nextCycleBilledByApp(
  cycles: readonly Cycle[],
  appsDate: Date | null,
  now: Date,
): Cycle | undefined {
  const latestDue = cycles.findLast(({ billingAt }) => billingAt <= now)?.index ?? 0;
  return cycles.find(
    ({ index, billingAt, isBilled, isSkipped }) =>
      index >= latestDue && billingAt >= addDays(appsDate ?? now, -1) && !isBilled && !isSkipped,
  );
}

function dunning({
  contract,
  cycles,
  attempts,
  settings,
  since,
  givenUp,
  now,
}: ContractBillingState): ContractDecision | undefined {
  const last = attempts.findLast(({ isOurs }) => isOurs);
  if (!last || last.status === "succeeded") return undefined;
  const { cycle, status, createdAt } = last;
  if (status === "creating" || status === "pending")
    return { step: "wait", until: new Date(now.getTime() + PENDING_POLL_MS) };
  const own = attempts.filter((attempt) => attempt.cycle === cycle);
  const isOpen = cycles.some(({ index, isBilled, isSkipped }) => index === cycle && !isBilled && !isSkipped);
  if (!isOpen || createdAt < since || givenUp === cycle || own.some(({ isOurs }) => !isOurs))
    return undefined;

  const cause = last.cause ?? "authentication";
  const mayCancel =
    isShopperFailure(cause) && status === "failed" && contract.cyclesBilled >= (contract.minCycles ?? 0);
  const end = { step: mayCancel ? settings.lastResort : "pause", cycle } as const;
  if (status === "challenged")
    return now < addDays(createdAt, CHALLENGE_TIMEOUT_DAYS)
      ? { step: "wait", until: new Date(now.getTime() + HOUR_MS) }
      : end;
  // Failures on the store's side, such as no stock, are counted apart and do not use up the shopper's
  // retries.
  const tries = own.filter(
    (attempt) => isShopperFailure(attempt.cause ?? "authentication") === isShopperFailure(cause),
  ).length;
  const days = cause === "withdrawn" ? undefined : settings.retryDays[tries - 1];
  if (days === undefined) return end;
  const until = addDays(createdAt, days);
  return until <= now ? { step: "bill", cycle } : { step: "wait", until, isRetry: true };
}

/** Decides the next step for a contract: bill a cycle, pause, cancel, expire or wait. */
export function decideContractStep(situation: ContractBillingState): ContractDecision {
  const { contract, now } = situation;
  if (contract.status !== "active") return { step: "wait", until: null };
  const underWay = dunning(situation);
  if (underWay) return underWay;
  if (contract.maxCycles !== null && contract.cyclesBilled >= contract.maxCycles) return { step: "expire" };
  const next = upcomingCycle(situation);
  return next && next.billingAt <= now
    ? { step: "bill", cycle: next.index }
    : { step: "wait", until: next?.billingAt ?? addDays(now, 1) };
}
