// Opens, settles and closes the payment of an invoice that the merchant pays to us.

import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { AWAITING_COLLECTION, invoiceName } from "@/domain/invoices/lifecycle";
import type { Billing } from "@/server/accounts/merchants";
import { asStoredInvoice, type StoredInvoice } from "@/server/books/documents";
import { payFromBalance } from "@/server/books/invoices";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { followPayment } from "./follow-payment";

/** For a direct invoice that has just been approved with something to pay. */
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

/** Sets what a merchant is owed against their open invoices, oldest first. Call it under their lock. */
export async function applyBalanceToInvoices(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: AWAITING_COLLECTION } },
    include: { payment: true },
    orderBy: { number: "asc" },
  });
  for (const invoice of invoices)
    if (invoice.payment && (await payFromBalance(tx, ctx, billing, asStoredInvoice(invoice))) !== 0n)
      await followPayment(tx, ctx, invoice.payment.id);
}

/** For an invoice that has just been voided or written off. Money that still comes is flagged and kept. */
export async function expirePaymentOf(tx: Tx, ctx: Context, invoiceId: string): Promise<void> {
  const payment = await tx.payment.findUnique({ where: { invoiceId } });
  if (payment) await followPayment(tx, ctx, payment.id);
}
