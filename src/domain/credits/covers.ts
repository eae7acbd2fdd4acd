import { groupBy, sumOf } from "@/domain/collections";
import type { Invoice } from "@/domain/invoices/calculate-invoice";
import { ourPartOf } from "@/domain/invoices/calculate-invoice";
import { coveredPart, parseMoney } from "@/domain/money";
import { orderLabel } from "@/domain/orders/order";

/** What a credit note gives back of one period's arrears. Amounts are decimals. */
export interface Cover {
  periodIndex: number;
  amount: string;
  /** As it stood billed. */
  order?: { key: string; base: string; fee: string };
}

/**
 * How much of a fall in a period's fees the merchant has had already: what was credited for an order that has since
 * shrunk, and whatever would take credits and corrections together past what the period earned.
 */
export function alreadyGivenBack(invoice: Invoice, covers: readonly Cover[]): bigint {
  const { orders, currency } = invoice;
  const minor = (decimal: string) => parseMoney(decimal, currency).minor;
  const total = (some: readonly Cover[]) => sumOf(some, ({ amount }) => minor(amount));
  let forShrunkOrders = 0n;
  for (const [key, ofOrder] of groupBy(covers, ({ order }) => order?.key)) {
    const billed = ofOrder[0]?.order;
    if (!billed) continue;
    const current = orders.find(
      ({ order, reason }) => reason === "charged" && (order.externalId === key || orderLabel(order) === key),
    );
    if ((current?.base?.minor ?? 0n) < minor(billed.base))
      forShrunkOrders += coveredPart(minor(billed.fee) - (current?.fee?.minor ?? 0n), total(ofOrder));
  }
  // Unused days can take a period below zero, and they are not a credit note's.
  const pastEarnings = total(covers) - coveredPart(ourPartOf(invoice)?.minor ?? 0n, total(covers));
  return pastEarnings > forShrunkOrders ? pastEarnings : forShrunkOrders;
}
