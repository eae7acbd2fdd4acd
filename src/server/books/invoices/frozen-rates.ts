// An exchange rate that an approved invoice used is frozen, so that editing the rate later causes no
// correction.
import { type ExchangeRate, type RateFinder, rateKey } from "@/domain/exchange-rates";
import type { PricedOrder } from "@/domain/invoices/success-fees";
import { isoDay } from "@/domain/time";
import type { Tx } from "@/server/platform/db";

export type FrozenRates = Record<string, ExchangeRate>;

export function ratesUsedBy(orders: readonly PricedOrder[]): FrozenRates {
  return Object.fromEntries(
    orders.flatMap(({ exchangeRate: rate, order }) =>
      rate ? [[rateKey({ ...rate, day: isoDay(order.placedAt) }), rate]] : [],
    ),
  );
}

/** Wraps a rate finder so that the rates frozen on a merchant's approved invoices take precedence. */
export async function withFrozenRates(db: Tx, merchantId: string, findRate: RateFinder): Promise<RateFinder> {
  const invoices = await db.invoice.findMany({
    where: { merchantId, number: { not: null }, status: { not: "void" } },
    select: { rates: true },
  });
  const frozen: FrozenRates = Object.assign({}, ...invoices.map(({ rates }) => rates));
  return (from, to, time) => frozen[rateKey({ from, to, day: isoDay(time) })] ?? findRate(from, to, time);
}
