import Big from "big.js";
import { placeOrder } from "@/sandbox/orders";
import type { Visit } from "@/sandbox/state";
import { check, DAY, gid, nextId } from "@/sandbox/state";
import { announce, numeric } from "@/sandbox/webhooks";
import type { Frequency, ShopperAttempt, ShopperContract } from "./state";

// Billing cycles, and the outcomes of billing attempts. The sandbox lets a cycle be billed twice, so that a
// test would notice if Tallyhouse did so.

const CHALLENGE_LASTS = 3 * DAY;

export function expectedAt(
  {
    firstBillingAt,
    billingPolicy: { interval, intervalCount },
  }: Pick<ShopperContract, "firstBillingAt" | "billingPolicy">,
  cycle: number,
): number {
  const steps = (cycle - 1) * intervalCount;
  if (interval === "DAY" || interval === "WEEK")
    return firstBillingAt + steps * (interval === "WEEK" ? 7 : 1) * DAY;
  const date = new Date(firstBillingAt);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + steps * (interval === "YEAR" ? 12 : 1) + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/**
 * Returns a contract's first billing time: noon on the anchor's next day or, without an anchor, one interval
 * after the contract is made.
 */
export function firstBillingOf(billingPolicy: Frequency, now: number): number {
  const [anchor] = billingPolicy.anchors ?? [];
  if (!anchor) return expectedAt({ firstBillingAt: now, billingPolicy }, 2);
  const isAnchor = (date: Date) =>
    billingPolicy.interval === "WEEK"
      ? date.getUTCDay() === anchor.day % 7
      : date.getUTCDate() === anchor.day &&
        (anchor.month ?? date.getUTCMonth() + 1) === date.getUTCMonth() + 1;
  let noon = new Date(now).setUTCHours(12, 0, 0, 0);
  while (!isAnchor(new Date(noon))) noon += DAY;
  return Math.max(noon, now + 1);
}

/** Returns the cycle that contains a time. A cycle ends at the moment when it is to be billed. */
export function cycleAt(contract: ShopperContract, time: number): number {
  let cycle = 1;
  while (expectedAt(contract, cycle) < time) cycle++;
  return cycle;
}

export function contractOf({ shop }: Visit, id: string): ShopperContract {
  const contract = shop.store.contracts.find((each) => id.endsWith(`/${each.id}`));
  check(contract, "Subscription contract does not exist.");
  return contract;
}

export function startAttempt(
  visit: Visit,
  contract: ShopperContract,
  idempotencyKey: string,
  cycle: number,
): ShopperAttempt {
  const earlier = contract.attempts.find((attempt) => attempt.idempotencyKey === idempotencyKey);
  if (earlier) return earlier;
  check(
    contract.status === "ACTIVE",
    `Subscription contract cannot be billed: it is ${contract.status.toLowerCase()}.`,
  );
  check(!contract.skipped.includes(cycle), "Billing cycle must not be skipped.");
  check(expectedAt(contract, cycle) - DAY <= visit.now, "The billing cycle is not due for over 24 hours.");
  const attempt: ShopperAttempt = {
    id: nextId(visit.shop),
    idempotencyKey,
    cycle,
    createdAt: visit.now,
    state: "Pending",
  };
  contract.attempts.push(attempt);
  return attempt;
}

export function skip(visit: Visit, contract: ShopperContract, cycle: number): void {
  check(
    contract.attempts.every((attempt) => attempt.cycle !== cycle || attempt.state !== "Success"),
    "The billing cycle is billed.",
  );
  contract.skipped = [...new Set([...contract.skipped, cycle])];
  announce(visit, "subscription_billing_cycles/skip", {
    subscription_contract_id: numeric(contract.id),
    cycle_index: cycle,
    skipped: true,
  });
}

const TOPICS = { Success: "success", Failed: "failure", ActionRequired: "challenged" };

export function conclude(
  visit: Visit,
  contract: ShopperContract,
  attempt: ShopperAttempt,
  state: keyof typeof TOPICS,
  code?: string,
): void {
  const subtotal = contract.lines
    .reduce((total, line) => total.plus(new Big(line.currentPrice).times(line.quantity)), new Big(0))
    .toFixed();
  const order =
    state === "Success"
      ? placeOrder(visit, { shopper: contract.shopper, subtotal, discountCode: "" })
      : undefined;
  Object.assign(attempt, { state, code, orderId: order?.id });
  announce(visit, `subscription_billing_attempts/${TOPICS[state]}`, {
    id: numeric(attempt.id),
    idempotency_key: attempt.idempotencyKey,
    admin_graphql_api_subscription_contract_id: gid("SubscriptionContract", contract.id),
    error_code: code?.toLowerCase() ?? null,
  });
}

const DECLINES: Record<string, string> = {
  declined: "CARD_DECLINED",
  stolen: "FRAUD_SUSPECTED",
  none: "PAYMENT_METHOD_NOT_FOUND",
};

/** Decides the outcome of pending billing attempts. Shopify accepts an attempt first, and charges later. */
export function processAttempts(visit: Visit): void {
  const { contracts, cards, isOutOfStock, isBankSlow } = visit.shop.store;
  for (const contract of contracts)
    for (const attempt of contract.attempts) {
      if (attempt.state === "ActionRequired" && attempt.createdAt + CHALLENGE_LASTS <= visit.now)
        conclude(visit, contract, attempt, "Failed", "EXPIRED_BUYER_ACTION");
      if (attempt.state !== "Pending" || isBankSlow) continue;
      const card = cards[contract.shopper] ?? "good";
      const code = isOutOfStock ? "INSUFFICIENT_INVENTORY" : DECLINES[card];
      conclude(
        visit,
        contract,
        attempt,
        code ? "Failed" : card === "challenged" ? "ActionRequired" : "Success",
        code,
      );
    }
}
