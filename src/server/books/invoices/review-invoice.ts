// What finance can do with an invoice besides approving it: hold, release, void and write off.

import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { voidSchema } from "@/domain/invoices/review";
import { formatMoney } from "@/domain/money";
import { UNPAID_AFTER_DAYS } from "@/domain/reconciliation";
import { addDays } from "@/domain/time";
import { describeInvoice, isOnBalance } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Charge, Prisma } from "@/server/platform/generated/client";
import { advanceInvoice } from "./advance-invoice";
import { billedLines } from "./books";
import { changeInvoice, invoiceIdInput, type invoiceWithReason } from "./change-invoice";
import { reloadIssuedDocuments } from "./load-books";
import { createDraft } from "./write-draft";

export const voidInvoiceInput = invoiceIdInput.extend(voidSchema.shape);

export const holdInvoice = (ctx: Context, { id, reason }: z.infer<typeof invoiceWithReason>): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice) => {
    await advanceInvoice(tx, invoice, "hold", { reason });
    return { kind: "invoice.held", summary: `Held ${describeInvoice(invoice)}`, reason };
  });

export const releaseInvoice = (ctx: Context, id: string): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice) => {
    await advanceInvoice(tx, invoice, "release", { reason: null });
    return { kind: "invoice.released", summary: `Released ${describeInvoice(invoice)}` };
  });

/**
 * Voids an invoice, and either drafts its period again or waives the period. An interim invoice is never
 * waived or drafted again, because its amounts move to the invoice that closes its period.
 */
export const voidInvoice = (
  ctx: Context,
  { id, reason, redraft }: z.infer<typeof voidInvoiceInput>,
): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, books) => {
    if (books.notes.some(({ invoiceId }) => invoiceId === id))
      throw new Refusal("conflict", "A credit note gives back part of this invoice, so it cannot be voided.");
    const isWaived = !redraft && !invoice.isInterim;
    const isCorrected = billedLines(books).some(
      ({ kind, settles }) => kind === "correction" && settles?.periodIndex === invoice.periodIndex,
    );
    if (isWaived && isCorrected)
      throw new Refusal(
        "conflict",
        "A later invoice has corrected this period, so it cannot be waived. Draft it again.",
      );
    await advanceInvoice(tx, invoice, "void", { reason, isWaived, obstacle: null, endedAt: books.now });
    await books.channel.stopCollection(tx, ctx, invoice);
    await books.channel.applyBalance(tx, ctx, books.billing);
    await reloadIssuedDocuments(tx, books);
    const period = books.periods.find(({ index }) => index === invoice.periodIndex);
    if (redraft && !invoice.isInterim) {
      if (!period)
        throw new Refusal(
          "conflict",
          "The shop's orders are erased, so this period cannot be drafted again.",
        );
      await createDraft(tx, ctx, books, period, invoice.adjustments);
    }
    return {
      kind: "invoice.voided",
      summary: `Voided ${describeInvoice(invoice)}${isWaived ? ", and waived the period" : ""}`,
      reason,
    };
  });

function adviceForOpenCharge({ status, kind }: Charge): string {
  if (status === "creating") return "Wait for its outcome, or settle it under Operations.";
  return kind === "event"
    ? "Wait until Shopify has counted it."
    : "The merchant can still approve it, and Shopify lets nobody withdraw it. Wait until they decline it or it lapses.";
}

/**
 * Stops collecting the rest of an invoice. It is refused while a charge for the invoice may still go through.
 */
export const writeOffInvoice = (
  ctx: Context,
  { id, reason }: z.infer<typeof invoiceWithReason>,
): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, { billing, channel, notes, now }) => {
    if (notes.some((note) => note.invoiceId === id && isOnBalance(note) && note.status === "requested"))
      throw new Refusal("conflict", "A credit on this invoice awaits approval. Approve or reject it first.");
    // After an uninstall, only a sale can show that the merchant had approved a pending charge. The charge
    // counts as under way until its sale is overdue.
    const mayBeApproved =
      billing.merchant.block === "uninstalled" ? { createdAt: { gt: addDays(now, -UNPAID_AFTER_DAYS) } } : {};
    const underWay: Prisma.ChargeWhereInput[] = [
      { status: "creating" },
      { status: "pending", kind: "event" },
      { status: "pending", ...mayBeApproved },
    ];
    const open = await tx.charge.findFirst({ where: { invoiceId: id, OR: underWay } });
    if (open)
      throw new Refusal("conflict", `A charge for this invoice is under way. ${adviceForOpenCharge(open)}`);
    await advanceInvoice(tx, invoice, "write_off", { reason, obstacle: null, endedAt: now });
    await channel.stopCollection(tx, ctx, invoice);
    return {
      kind: "invoice.written_off",
      summary: `Wrote off ${formatMoney(uncollectedAmount(invoice))} of ${describeInvoice(invoice)}`,
      reason,
    };
  });
