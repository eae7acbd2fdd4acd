// Checks a request for a credit or a refund. The form runs these checks as staff type, and the server runs
// them again under the lock before it accepts the request.

import type { Money } from "@/domain/money";
import { amountProblem, formatMoney, parseMoney } from "@/domain/money";
import { addDays, addMonths, formatDay, isoDay } from "@/domain/time";
import type { CreditableAmounts, CreditableCharge } from "./creditable-amounts";
import { baseFeeForDays, ceilingOf, inUsd } from "./creditable-amounts";
import type { CreditForm, CreditNoteMethod } from "./request";
import { APPROVAL_LIMIT_DAYS } from "./request";

export type CreditRequestFields = Pick<
  CreditForm,
  "method" | "chargeId" | "amount" | "currency" | "days" | "share"
>;

export interface CreditRequestProblem {
  field: keyof CreditRequestFields;
  message: string;
}

const DASHBOARD_LIMIT_USD_CENTS = 100_000n;
const ACH_DAYS = 90;
const MAX_BASE_FEES_PER_CREDIT = 3n;

export const findRequestedCharge = (
  { charges }: CreditableAmounts,
  { chargeId }: Pick<CreditRequestFields, "chargeId">,
): CreditableCharge | undefined => charges.find(({ id }) => id === chargeId);

/** Returns the reason that this method (credit or refund) cannot be used, or null if it can. */
export function whyMethodUnavailable(
  creditable: CreditableAmounts,
  charge: CreditableCharge | undefined,
  method: CreditNoteMethod,
): string | null {
  if (creditable.direct === "balance")
    return method === "credit"
      ? "This money is already in the merchant's balance, so it cannot be credited. Choose a refund to pay it out."
      : null;
  if (creditable.direct)
    return method === "refund"
      ? "This merchant is billed directly, so the money goes to their balance, which finance can pay out."
      : null;
  if (method === "credit")
    return creditable.isInstalled
      ? null
      : "The app is not installed on this shop, so Shopify takes no credit.";
  if (!charge) return "A refund comes out of a charge.";
  if (charge.test) return "A test charge was never paid, so it cannot be refunded.";
  return charge.paidAt ? null : "Shopify refunds only a charge that has been paid.";
}

/** Returns the first error in a request, with the form field that it belongs on, or null if there is none. */
export function creditRequestProblem(
  creditable: CreditableAmounts,
  request: CreditRequestFields,
): CreditRequestProblem | null {
  const charge = findRequestedCharge(creditable, request);
  if (!charge && (request.chargeId || creditable.needsCharge))
    return { field: "chargeId", message: "Choose one of the charges that Shopify has accepted." };
  const closed = whyMethodUnavailable(creditable, charge, request.method);
  if (closed) return { field: "method", message: closed };
  const currencies = charge ? [charge.amount.currency] : creditable.currencies;
  if (!currencies.includes(request.currency))
    return {
      field: "currency",
      message: `${charge ? "The charge is" : "This merchant is billed"} in ${currencies.join(" or ")}.`,
    };
  const malformed = amountProblem(request.amount, request.currency);
  if (malformed) return { field: "amount", message: malformed };
  if (request.days && !(charge && baseFeeForDays(charge, request.days)))
    return { field: "days", message: "Choose days within the period that the charge paid for." };
  if (request.share && !charge?.shares.some(({ name }) => name === request.share))
    return { field: "share", message: "Choose a line of this charge." };
  const ceiling = ceilingOf(creditable, charge, request.share);
  if (!ceiling || parseMoney(request.amount, request.currency).minor <= ceiling.minor) return null;
  const message =
    ceiling.minor > 0n
      ? `Only ${formatMoney(ceiling)} is left to give back.`
      : "Nothing is left to give back.";
  return { field: "amount", message };
}

/**
 * Lists warnings that the merchant may already have had this money back. The requester, and then the
 * approver, must accept each warning.
 */
export function doubleCreditWarnings(
  creditable: CreditableAmounts,
  request: Pick<CreditRequestFields, "chargeId" | "days">,
): string[] {
  const charge = findRequestedCharge(creditable, request);
  const proration = charge?.proration;
  const overlaps = proration && (!request.days || request.days.to > isoDay(proration.from));
  const prorated =
    overlaps &&
    `Shopify has already prorated the days from ${formatDay(proration.from)}: ${proration.credit.minor > 0n ? `it gives back about ${formatMoney(proration.credit)} itself` : "they count toward the new plan"}.`;
  return [...new Set([...(prorated ? [prorated] : []), ...(charge?.warnings ?? []), ...creditable.warnings])];
}

/** Recommends a credit or a refund, with the reason. Null if neither is possible. */
export function recommendCreditMethod(
  creditable: CreditableAmounts,
  charge: CreditableCharge | undefined,
  amount: Money | null,
): { method: CreditNoteMethod; why: string } | null {
  const [noCredit, noRefund] = [
    whyMethodUnavailable(creditable, charge, "credit"),
    whyMethodUnavailable(creditable, charge, "refund"),
  ];
  if (noRefund) return noCredit ? null : { method: "credit", why: noRefund };
  if (noCredit) return { method: "refund", why: noCredit };
  const { monthlyFee } = creditable;
  if (!monthlyFee) return { method: "refund", why: "No bill is coming soon for a credit to come off." };
  if (amount?.currency === monthlyFee.currency && amount.minor > MAX_BASE_FEES_PER_CREDIT * monthlyFee.minor)
    return { method: "refund", why: "A credit this large would take more than three base fees to use up." };
  return {
    method: "credit",
    why: "It comes off the next bills, and needs no step in the Partner Dashboard.",
  };
}

/**
 * Returns the reason that a refund must go through Shopify Support instead of the Partner Dashboard, or null.
 */
export function whyRefundNeedsShopifySupport(
  creditable: CreditableAmounts,
  { amount, createdAt }: CreditableCharge,
): string | null {
  if (createdAt < addMonths(creditable.now, -12)) return "The charge is over 12 months old.";
  return (inUsd(creditable, amount)?.minor ?? 0n) > DASHBOARD_LIMIT_USD_CENTS
    ? "The charge is over 1,000 USD."
    : null;
}

/** Lists Shopify's refund rules that may apply to this charge but that Tallyhouse cannot check. */
export function refundCaveats(
  creditable: CreditableAmounts,
  { amount, createdAt }: CreditableCharge,
): string[] {
  return [
    createdAt < addDays(creditable.now, -ACH_DAYS) &&
      `If the merchant paid by ACH, Shopify refunds only within ${ACH_DAYS} days.`,
    !inUsd(creditable, amount) && "If the charge is worth over 1,000 USD, it must go to Shopify Support.",
  ].flatMap((caveat) => caveat || []);
}

/**
 * Returns the reason that a second person must approve, or null if the amount is within the approval limit.
 */
export function whyOverLimit(
  creditable: Pick<CreditableAmounts, "allowance" | "usdRates">,
  amount: Money,
): string | null {
  const { limit, used } = creditable.allowance;
  const value = inUsd(creditable, amount);
  if (!value) return `There is no recent ${amount.currency} to USD rate to measure it against the limit.`;
  if (!used) return "A recent credit for this merchant had no USD rate, so the limit cannot be measured.";
  if (limit.minor > 0n && used.minor + value.minor <= limit.minor) return null;
  const earlier =
    used.minor > 0n ? `With ${formatMoney(used)} in the last ${APPROVAL_LIMIT_DAYS} days, it` : "It";
  return `${earlier} is over the requester's limit of ${formatMoney(limit)} for one merchant.`;
}
