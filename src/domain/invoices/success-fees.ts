import { groupBy } from "@/domain/collections";
import type { ExchangeRate, RateFinder } from "@/domain/exchange-rates";
import { agreementAt, isOnTrial } from "@/domain/merchants/agreement";
import { type Money, money, sum } from "@/domain/money";
import { type FeeInForce, type FeeReason, feeReason } from "@/domain/orders/fee-reason";
import { type BaseCalculation, orderBase } from "@/domain/orders/order-base";
import type { RankedOrder } from "@/domain/orders/rank-orders";
import type { SuccessFeeTerms } from "@/domain/plans/terms";
import { allocate, convert, percentOf } from "@/domain/rounding";
import type { Account } from "./account";

export interface PricedOrder extends RankedOrder {
  reason: FeeReason;
  working: BaseCalculation;
  /** This field and the fields below are null unless the order is charged. */
  terms: SuccessFeeTerms | null;
  exchangeRate: ExchangeRate | null;
  /** The base in the invoice's currency. Also null if the exchange rate is missing. */
  base: Money | null;
  /** The order's share of the success-fee line. */
  fee: Money | null;
}

export interface SuccessFeeLine extends SuccessFeeTerms {
  kind: "success_fee";
  orderCount: number;
  /** `base` and `amount` are null while an exchange rate is missing. */
  base: Money | null;
  amount: Money | null;
}

export function feeInForce({ calendar, agreements }: Account, placedAt: Date): FeeInForce {
  if (placedAt < calendar.billingStartsAt) return "before_billing";
  if (placedAt < calendar.anchors[0]) return "in_trial";
  const agreement = agreementAt(agreements, placedAt);
  if (!agreement) return "no_plan";
  return isOnTrial(agreement, placedAt) ? "in_trial" : (agreement.terms.successFee ?? "no_success_fee");
}

/**
 * Decides whether an order is charged, and converts its base to the invoice's currency. The order's `fee`
 * stays null until the line's amount is shared out.
 */
export function priceOrder(
  ranked: RankedOrder,
  fee: FeeInForce,
  currency: string,
  findRate: RateFinder,
): PricedOrder {
  const { order } = ranked;
  const reason = feeReason(ranked, fee);
  const working = orderBase(order);
  const free = { ...ranked, reason, working, terms: null, exchangeRate: null, base: null, fee: null };
  if (reason !== "charged" || typeof fee === "string") return free;

  // A base of zero is zero in every currency, so it needs no exchange rate.
  if (order.currency === currency || working.base === 0n) {
    return { ...free, terms: fee, base: money(working.base, currency) };
  }
  const exchangeRate = findRate(order.currency, currency, order.placedAt) ?? null;
  const base = exchangeRate && convert(money(working.base, order.currency), exchangeRate.rate, currency);
  return { ...free, terms: fee, exchangeRate, base };
}

function lineFor(orders: readonly PricedOrder[], terms: SuccessFeeTerms, currency: string): SuccessFeeLine {
  const line = { kind: "success_fee", ...terms, orderCount: orders.length } as const;
  const bases = orders.flatMap((order) => order.base ?? []);
  if (bases.length < orders.length) return { ...line, base: null, amount: null };
  const base = sum(bases, currency);
  return { ...line, base, amount: percentOf(base, terms.rate) };
}

/**
 * Returns one line for each set of success-fee terms that was in force, and the orders with their shares of
 * those lines. Each line is rounded once, and its shares add up to it.
 */
export function successFeeLines(
  priced: readonly PricedOrder[],
  currency: string,
): { lines: SuccessFeeLine[]; orders: PricedOrder[] } {
  const lines: SuccessFeeLine[] = [];
  const shareOf = new Map<PricedOrder, bigint | undefined>();
  for (const orders of groupBy(
    priced,
    ({ terms }) => terms && `${terms.rate} ${terms.firstOrders}`,
  ).values()) {
    const terms = orders[0]?.terms;
    if (!terms) continue;
    const line = lineFor(orders, terms, currency);
    lines.push(line);
    if (!line.amount) continue;
    const shares = allocate(
      line.amount.minor,
      orders.map((order) => order.base?.minor ?? 0n),
    );
    for (const [index, order] of orders.entries()) shareOf.set(order, shares[index]);
  }
  const orders = priced.map((order) => {
    const share = shareOf.get(order);
    return share === undefined ? order : { ...order, fee: money(share, currency) };
  });
  return { lines, orders };
}
