// Opens, settles and closes the payment of an invoice that the merchant pays to us.

import { uncollected } from "@/domain/invoices/figures";
import { invoiceName, TO_COLLECT } from "@/domain/invoices/lifecycle";
import type { Billing } from "@/server/accounts/merchants";
import { asStored, type StoredInvoice } from "@/server/books/documents";
import { payFromBalance } from "@/server/books/invoices";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { followPayment } from "./follow-payment";

/** For a direct invoice that has just been approved with something to pay. */
export async function expectPayment(tx: Tx, { clock }: Context, invoice: StoredInvoice): Promise<void> {
  const { id: invoiceId, merchantId, currency } = invoice;
  await tx.payment.create({
    data: {
      merchantId,
      invoiceId,
      currency,
      reference: invoiceName(invoice),
      expected: uncollected(invoice).minor,
      createdAt: clock.now(),
    },
  });
}

/** Sets what a merchant is owed against their open invoices, oldest first. Call it under their lock. */
export async function followDirectInvoices(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: TO_COLLECT } },
    include: { payment: true },
    orderBy: { number: "asc" },
  });
  for (const invoice of invoices)
    if (invoice.payment && (await payFromBalance(tx, ctx, billing, asStored(invoice))) !== 0n)
      await followPayment(tx, ctx, invoice.payment.id);
}

/** For an invoice that has just been voided or written off. Money that still comes is flagged and kept. */
export async function expirePaymentOf(tx: Tx, ctx: Context, invoiceId: string): Promise<void> {
  const payment = await tx.payment.findUnique({ where: { invoiceId } });
  if (payment) await followPayment(tx, ctx, payment.id);
}
