import { groupBy, sumOf } from "@/domain/collections";
import type { CalculatedInvoice } from "@/domain/invoices/calculate-invoice";
import { amountToCollect } from "@/domain/invoices/calculate-invoice";
import { coveredAmount, parseMoney } from "@/domain/money";
import { orderLabel } from "@/domain/orders/order";

/** The part of a credit note that is allocated to one period's arrears. Amounts are decimals. */
export interface Allocation {
  periodIndex: number;
  amount: string;
  /** The order that was credited, with its base and fee as they were billed. */
  order?: { key: string; base: string; fee: string };
}

/**
 * Returns how much of a drop in a period's fees credit notes have already given back, so that a correction
 * does not return it twice. This is the larger of two amounts: what was credited for orders whose base has
 * since fallen, and what was credited beyond the period's present earnings.
 */
export function alreadyGivenBack(invoice: CalculatedInvoice, covers: readonly Allocation[]): bigint {
  const { orders, currency } = invoice;
  const minor = (decimal: string) => parseMoney(decimal, currency).minor;
  const total = (some: readonly Allocation[]) => sumOf(some, ({ amount }) => minor(amount));
  let forShrunkOrders = 0n;
  for (const [key, ofOrder] of groupBy(covers, ({ order }) => order?.key)) {
    const billed = ofOrder[0]?.order;
    if (!billed) continue;
    const current = orders.find(
      ({ order, reason }) => reason === "charged" && (order.externalId === key || orderLabel(order) === key),
    );
    if ((current?.base?.minor ?? 0n) < minor(billed.base))
      forShrunkOrders += coveredAmount(minor(billed.fee) - (current?.fee?.minor ?? 0n), total(ofOrder));
  }
  // Unused days can make a period's earnings negative. No credit note gave those back, so the earnings count
  // as zero here.
  const pastEarnings = total(covers) - coveredAmount(amountToCollect(invoice)?.minor ?? 0n, total(covers));
  return pastEarnings > forShrunkOrders ? pastEarnings : forShrunkOrders;
}
