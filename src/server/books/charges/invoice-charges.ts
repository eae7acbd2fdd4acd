// How the charges that collect an invoice are named, stored and recognised again.

import { periodOf, uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import type { Money } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import { addCharge, updateCharge } from "./save-charge";

/** The start of the idempotency key of every usage record that Tallyhouse posts. */
export const USAGE_KEY_PREFIX = "tallyhouse arrears";

/** Matches the names that `invoiceChargeName` gives. */
export const INVOICE_CHARGE_NAME_PATTERN = /^INV-\d+: fees and usage, /;

/** The name of an invoice's charge on the merchant's Shopify bill. */
export const invoiceChargeName = (invoice: StoredInvoice): string =>
  `${invoiceName(invoice)}: fees and usage, ${formatPeriod(periodOf(invoice))}`;

/** Stores a charge for part or all of an invoice, before the charge is sent to Shopify. */
export function addInvoiceCharge(
  tx: Tx,
  { clock }: Context,
  invoice: StoredInvoice,
  price: Money,
  on: Pick<Charge, "kind" | "subscriptionId"> & { periodEnd?: string },
): Promise<Charge> {
  const { id: invoiceId, merchantId, currency } = invoice;
  return addCharge(tx, {
    ...on,
    merchantId,
    invoiceId,
    currency,
    name: invoiceChargeName(invoice),
    amount: price.minor,
    status: "creating",
    isOurs: true,
    test: false,
    createdAt: clock.now(),
  });
}

/**
 * Links to this invoice the charges that Tallyhouse made but that belong to no invoice, as happens after a
 * restore from a backup. They then count as collected before anything new is charged.
 */
export async function linkOrphanChargesToInvoice(tx: Tx, invoice: StoredInvoice): Promise<void> {
  const { id: invoiceId, merchantId, currency } = invoice;
  const strays = await tx.charge.findMany({
    where: {
      merchantId,
      currency,
      invoiceId: null,
      isOurs: true,
      kind: { in: ["usage", "event", "one_time"] },
      status: { in: ["active", "pending"] },
    },
    orderBy: { createdAt: "asc" },
  });
  let left = uncollectedAmount(invoice).minor;
  for (const { id, amount } of strays.filter(
    ({ kind, name }) => kind !== "one_time" || INVOICE_CHARGE_NAME_PATTERN.test(name),
  )) {
    if (left <= 0n) return;
    await updateCharge(tx, id, { invoiceId });
    left -= amount;
  }
}
