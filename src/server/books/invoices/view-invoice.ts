import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { countByReason, filterOrderRows, ORDER_ROW_SORTS } from "@/domain/invoices/filter-order-rows";
import { isAwaitingCollection, isInReview } from "@/domain/invoices/lifecycle";
import type { OrderRow } from "@/domain/invoices/order-row";
import { FEE_REASONS, type FeeReason } from "@/domain/orders/fee-reason";
import { type Page, paginate } from "@/domain/page";
import { loadBilling } from "@/server/accounts/merchants";
import { type CollectionStep, channelOf } from "@/server/books/billing-channel";
import { baseFeeChargesOf, type ChargeWithSale } from "@/server/books/charges";
import {
  asCreditNote,
  loadInvoice,
  loadInvoiceSettings,
  type StoredCreditNote,
} from "@/server/books/documents";
import type { Context, Services } from "@/server/platform/context";
import type { Payment } from "@/server/platform/generated/client";
import { tableQuery } from "@/server/platform/paging";
import { loadAppendix } from "./appendix";
import { changeInvoice, invoiceIdInput } from "./change-invoice";
import type { InvoiceRow } from "./list-invoices";
import { whyInvoiceCannotBeMailed } from "./mail-invoice";
import { nextCollectionStep } from "./update-collection";

export interface InvoiceView extends InvoiceRow {
  charges: ChargeWithSale[];
  /** The credit notes on this invoice, and on the base fee that it shows. */
  creditNotes: StoredCreditNote[];
  /** How the rest of the invoice would be collected now. */
  collection: CollectionStep | null;
  payment: Payment | null;
  /**
   * For a direct invoice: how the merchant is told to pay, their e-mail address, and why the invoice cannot
   * be e-mailed, if it cannot.
   */
  direct: { howToPay: string[]; email: string | null; whyNotMailed: string | null } | null;
}

/** Loads an invoice for its page. A draft is refreshed first, so that staff see what they would approve. */
export async function viewInvoice(ctx: Context, id: string): Promise<InvoiceView> {
  const { db, clock } = ctx;
  if (isInReview(await loadInvoice(db, id))) await changeInvoice(ctx, id, async () => null);
  const invoice = await loadInvoice(db, id);
  const billing = await loadBilling(db, invoice.merchantId);
  const { name, domain, email } = billing.merchant;
  const channel = channelOf(ctx, billing.merchant);
  const { policy } = channel;
  const settings = policy.takesPayments ? await loadInvoiceSettings(db) : null;
  const left = uncollectedAmount(invoice);
  const { merchantId } = invoice;
  const baseFees = baseFeeChargesOf(
    invoice,
    await db.charge.findMany({ where: { merchantId, kind: "recurring" } }),
  );
  const creditNotes = await db.creditNote.findMany({
    where: { merchantId, OR: [{ invoiceId: id }, { chargeId: { in: baseFees.map((fee) => fee.id) } }] },
    orderBy: { id: "asc" },
  });
  const charges = await db.charge.findMany({
    where: { invoiceId: id },
    include: { sale: true },
    orderBy: { number: "asc" },
  });
  return {
    ...invoice,
    merchant: { name, domain },
    payment: policy.takesPayments ? await db.payment.findUnique({ where: { invoiceId: id } }) : null,
    direct: settings && {
      email,
      howToPay: channel.howToPay(invoice, settings),
      whyNotMailed: whyInvoiceCannotBeMailed(ctx.config, policy, invoice, email, settings),
    },
    creditNotes: creditNotes.map(asCreditNote),
    charges,
    collection:
      left.minor > 0n && (isInReview(invoice) || isAwaitingCollection(invoice))
        ? nextCollectionStep(channel, billing, invoice, charges, clock.now())
        : null,
  };
}

export const appendixQuery = invoiceIdInput.extend({
  ...tableQuery(ORDER_ROW_SORTS).shape,
  reason: z.enum(keysOf(FEE_REASONS)).optional(),
  /** The server ignores this. It makes the browser fetch the orders again when the draft changes. */
  fingerprint: z.string().max(100).optional(),
});

export async function viewAppendix(
  { db }: Services,
  query: z.infer<typeof appendixQuery>,
): Promise<{ orders: Page<OrderRow>; byReason: Partial<Record<FeeReason, number>> }> {
  const rows = await loadAppendix(db, await loadInvoice(db, query.id));
  return { orders: paginate(filterOrderRows(rows, query), query), byReason: countByReason(rows) };
}
