import { decimalsOf } from "@/domain/currency";
import { formatMoney, parseMoney } from "@/domain/money";
import { formatCount, plural } from "@/domain/text";
import type { Overage, SuccessFeeTerms, Terms } from "./terms";
import { INTERVALS } from "./terms";

export function describeBaseFee({ baseFee, currency, interval }: Terms): string {
  return `${formatMoney(parseMoney(baseFee, currency))} ${INTERVALS[interval]}`;
}

export function describeFirstOrders(count: number): string {
  return count === 1 ? "first order" : `first ${formatCount(count)} orders`;
}

function describeSuccessFee(fee: SuccessFeeTerms | null): string {
  return fee ? `${fee.rate}% of the ${describeFirstOrders(fee.firstOrders)}` : "None";
}

function describeOverage({ mode, tiers }: Overage, currency: string): string {
  const prices = tiers.map(({ upTo, unitPrice }) => {
    const [whole, fraction = ""] = unitPrice.split(".");
    const price = `${whole}.${fraction.padEnd(decimalsOf(currency), "0")}`.replace(/\.$/, "");
    if (upTo !== null) return `${price} ${currency} each up to ${formatCount(upTo)} extra`;
    return tiers.length > 1 ? `and ${price} ${currency} beyond (${mode})` : `${price} ${currency} each`;
  });
  return prices.join(", ");
}

/** Describes terms as labelled text, for the screens and for the audit log's before and after. */
export function describeTerms(terms: Terms): Record<string, string> {
  const { cap, currency } = terms;
  return {
    "Base fee": describeBaseFee(terms),
    "Success fee": describeSuccessFee(terms.successFee),
    Trial: terms.trialDays ? plural(terms.trialDays, "day") : "None",
    ...Object.fromEntries(
      terms.allowances.map(({ meter, included, trialLimit, overage }) => [
        `Meter ${meter}`,
        `${formatCount(included)} included (${formatCount(trialLimit)} on trial), then ${describeOverage(overage, currency)}`,
      ]),
    ),
    Cap: cap ? `${formatMoney(parseMoney(cap.amount, currency))}: ${cap.description}` : "None",
    Features: terms.features.join(", ") || "None",
  };
}
