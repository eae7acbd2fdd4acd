import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { uncollected } from "@/domain/invoices/figures";
import { countByReason, filterOrderRows, ORDER_ROW_SORTS } from "@/domain/invoices/filter-order-rows";
import { isInReview, isToCollect } from "@/domain/invoices/lifecycle";
import type { OrderRow } from "@/domain/invoices/order-row";
import { FEE_REASONS, type FeeReason } from "@/domain/orders/fee-reason";
import { type Page, pageFrom } from "@/domain/page";
import { baseFeesOf } from "@/server/charges/base-fee-charges";
import type { PaidCharge } from "@/server/credits/ceilings";
import type { StoredNote } from "@/server/credits/stored-note";
import { asNote } from "@/server/credits/stored-note";
import type { Context, Services } from "@/server/platform/context";
import type { Payment } from "@/server/platform/generated/client";
import { tableQuery } from "@/server/platform/paging";
import { loadBilling } from "@/server/subscriptions/load-billing";
import { loadAppendix } from "./appendix";
import { nextStep } from "./follow-collection";
import { howToPay, whyNotMailed } from "./how-to-pay";
import { loadInvoiceSettings } from "./invoice-settings";
import type { InvoiceRow } from "./list-invoices";
import type { Collection } from "./plan-collection";
import { changeInvoice, ofInvoice } from "./review-invoice";
import { loadInvoice } from "./stored-invoice";

export interface InvoiceView extends InvoiceRow {
  charges: PaidCharge[];
  /** On its own charges, and on the base fee that it shows. */
  creditNotes: StoredNote[];
  /** How what is left would be collected now. */
  collection: Collection | null;
  payment: Payment | null;
  /** For a direct invoice: what the merchant is told, and where an e-mail would go or why none can. */
  direct: { howToPay: string[]; email: string | null; whyNotMailed: string | null } | null;
}

/** A draft is brought up to date first, so that what is seen is what would be approved. */
export async function viewInvoice(ctx: Context, id: string): Promise<InvoiceView> {
  const { db, clock } = ctx;
  if (isInReview(await loadInvoice(db, id))) await changeInvoice(ctx, id, async () => null);
  const invoice = await loadInvoice(db, id);
  const billing = await loadBilling(db, invoice.merchantId);
  const { name, domain, email } = billing.merchant;
  const settings = invoice.isDirect ? await loadInvoiceSettings(db) : null;
  const left = uncollected(invoice);
  const { merchantId } = invoice;
  const baseFees = baseFeesOf(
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
    payment: invoice.isDirect ? await db.payment.findUnique({ where: { invoiceId: id } }) : null,
    direct: settings && {
      email,
      howToPay: howToPay(invoice, settings),
      whyNotMailed: whyNotMailed(ctx.config, invoice, email, settings),
    },
    creditNotes: creditNotes.map(asNote),
    charges,
    collection:
      left.minor > 0n && (isInReview(invoice) || isToCollect(invoice))
        ? nextStep(billing, invoice, charges, clock.now())
        : null,
  };
}

export const appendixQuery = ofInvoice.extend({
  ...tableQuery(ORDER_ROW_SORTS).shape,
  reason: z.enum(keysOf(FEE_REASONS)).optional(),
  /** Only tells one state of a draft from another. */
  fingerprint: z.string().max(100).optional(),
});

export async function viewAppendix(
  { db }: Services,
  query: z.infer<typeof appendixQuery>,
): Promise<{ orders: Page<OrderRow>; byReason: Partial<Record<FeeReason, number>> }> {
  const rows = await loadAppendix(db, await loadInvoice(db, query.id));
  return { orders: pageFrom(filterOrderRows(rows, query), query), byReason: countByReason(rows) };
}
