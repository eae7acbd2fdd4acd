// Opens, settles and closes the payment of a direct invoice.

import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { AWAITING_COLLECTION, invoiceName } from "@/domain/invoices/lifecycle";
import type { Billing } from "@/server/accounts/merchants";
import { asStoredInvoice, type StoredInvoice } from "@/server/books/documents";
import { payFromBalance } from "@/server/books/invoices";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { recalculatePayment } from "./recalculate-payment";

/** Opens the payment for a direct invoice that has just been approved with something to pay. */
export async function openInvoicePayment(tx: Tx, { clock }: Context, invoice: StoredInvoice): Promise<void> {
  const { id: invoiceId, merchantId, currency } = invoice;
  await tx.payment.create({
    data: {
      merchantId,
      invoiceId,
      currency,
      reference: invoiceName(invoice),
      expected: uncollectedAmount(invoice).minor,
      createdAt: clock.now(),
    },
  });
}

/** Pays a merchant's open invoices from their balance, oldest first. Call it under the merchant's lock. */
export async function applyBalanceToInvoices(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: AWAITING_COLLECTION } },
    include: { payment: true },
    orderBy: { number: "asc" },
  });
  for (const invoice of invoices)
    if (invoice.payment && (await payFromBalance(tx, ctx, billing, asStoredInvoice(invoice))) !== 0n)
      await recalculatePayment(tx, ctx, invoice.payment.id);
}

/**
 * Expires the payment of an invoice that has just been voided or written off. Money that arrives afterwards
 * is recorded and flagged.
 */
export async function expirePaymentOf(tx: Tx, ctx: Context, invoiceId: string): Promise<void> {
  const payment = await tx.payment.findUnique({ where: { invoiceId } });
  if (payment) await recalculatePayment(tx, ctx, payment.id);
}
