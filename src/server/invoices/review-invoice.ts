// What finance can do to an invoice besides approving it.

import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import { uncollected } from "@/domain/invoices/figures";
import { isInReview, isToCollect } from "@/domain/invoices/lifecycle";
import { adjustmentSchema, reasonSchema, voidSchema } from "@/domain/invoices/review";
import { amountProblem, formatMoney, parseMoney } from "@/domain/money";
import { UNPAID_AFTER_DAYS } from "@/domain/reconciliation";
import { addDays } from "@/domain/time";
import { lockOrders } from "@/server/orders/write-orders";
import { expirePaymentOf, followDirectInvoices } from "@/server/payments/follow-payment";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import type { Charge, Prisma } from "@/server/platform/generated/client";
import type { Entry } from "@/server/platform/ledger";
import { lockBilling } from "@/server/subscriptions/load-billing";
import { followCollection } from "./follow-collection";
import { type Books, billedLines, isSealed, lockBooks, putBack } from "./load-books";
import {
  advanceInvoice,
  asJson,
  describeInvoice,
  loadInvoice,
  recordOnInvoice,
  type StoredInvoice,
} from "./stored-invoice";
import { createDraft, refreshDrafts } from "./write-draft";

export const ofInvoice = z.object({ id: z.uuid("This invoice does not exist.") });
export const withReason = ofInvoice.extend(reasonSchema.shape);
export const voiding = ofInvoice.extend(voidSchema.shape);
export const ofLine = ofInvoice.extend({ lineId: z.uuid() });
export const newLine = ofLine.extend(adjustmentSchema.shape);
export const exclusion = withReason.extend({ order: requiredText(200), excluded: z.boolean() });

type Change = (tx: Tx, invoice: StoredInvoice, books: Books) => Promise<Entry | null>;

/** Makes a change under the lock, records it, and leaves every draft of the merchant up to date. */
export async function changeInvoice(ctx: Context, id: string, change: Change): Promise<void> {
  const seen = await loadInvoice(ctx.db, id);
  const { merchantId } = seen;
  // A charge may have gone through since the invoice last followed its charges.
  const follow = async (tx: Tx) =>
    isToCollect(seen) && followCollection(tx, ctx, await lockBilling(tx, merchantId));
  await ctx.db.$transaction(async (tx) => {
    await lockOrders(tx, merchantId);
    await follow(tx);
    const books = await lockBooks(tx, merchantId, ctx.clock.now());
    const invoice = await loadInvoice(tx, id);
    const entry = await change(tx, invoice, books);
    if (entry) await recordOnInvoice(tx, ctx, invoice, entry);
    await refreshDrafts(tx, entry ? await lockBooks(tx, merchantId, books.now) : books);
  }, LONG_TRANSACTION);
}

function requireEditable(books: Books, invoice: StoredInvoice): void {
  if (!isInReview(invoice))
    throw new Refusal("conflict", "This invoice is no longer a draft. Make the change on the next one.");
  if (isSealed(books, invoice))
    throw new Refusal(
      "conflict",
      "The shop's orders are erased, so this draft can only be approved or voided.",
    );
}

export const holdInvoice = (ctx: Context, { id, reason }: z.infer<typeof withReason>): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice) => {
    await advanceInvoice(tx, invoice, "hold", { reason });
    return { kind: "invoice.held", summary: `Held ${describeInvoice(invoice)}`, reason };
  });

export const releaseInvoice = (ctx: Context, id: string): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice) => {
    await advanceInvoice(tx, invoice, "release", { reason: null });
    return { kind: "invoice.released", summary: `Released ${describeInvoice(invoice)}` };
  });

/** An interim invoice is never waived or drafted again: what it held falls on its period's invoice. */
export const voidInvoice = (ctx: Context, { id, reason, redraft }: z.infer<typeof voiding>): Promise<void> =>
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
    putBack(
      books,
      await advanceInvoice(tx, invoice, "void", { reason, isWaived, obstacle: null, endedAt: books.now }),
    );
    await expirePaymentOf(tx, ctx, id);
    if (invoice.isDirect) await followDirectInvoices(tx, ctx, books.billing);
    const period = books.periods.find(({ index }) => index === invoice.periodIndex);
    if (redraft && !invoice.isInterim) {
      if (!period)
        throw new Refusal("conflict", "The shop's orders are erased, so it cannot be drafted again.");
      await createDraft(tx, ctx, books, period, invoice.adjustments);
    }
    return {
      kind: "invoice.voided",
      summary: `Voided ${describeInvoice(invoice)}${isWaived ? ", and waived the period" : ""}`,
      reason,
    };
  });

function whatEnds({ status, kind }: Charge): string {
  if (status === "creating") return "Wait for its outcome, or settle it under Operations.";
  return kind === "event"
    ? "Wait until Shopify has counted it."
    : "The merchant can still approve it, and Shopify lets nobody withdraw it. Wait until they decline it or it lapses.";
}

export const writeOffInvoice = (ctx: Context, { id, reason }: z.infer<typeof withReason>): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, { billing, notes, now }) => {
    if (
      notes.some(({ invoiceId, isDirect, status }) => invoiceId === id && isDirect && status === "requested")
    )
      throw new Refusal("conflict", "A credit on this invoice awaits approval. Approve or reject it first.");
    // After an uninstall, only its sale can show that the merchant had approved a charge.
    const mayBeApproved =
      billing.merchant.block === "uninstalled" ? { createdAt: { gt: addDays(now, -UNPAID_AFTER_DAYS) } } : {};
    const underWay: Prisma.ChargeWhereInput[] = [
      { status: "creating" },
      { status: "pending", kind: "event" },
      { status: "pending", ...mayBeApproved },
    ];
    const open = await tx.charge.findFirst({ where: { invoiceId: id, OR: underWay } });
    if (open) throw new Refusal("conflict", `A charge for this invoice is under way. ${whatEnds(open)}`);
    await advanceInvoice(tx, invoice, "write_off", { reason, obstacle: null, endedAt: now });
    await expirePaymentOf(tx, ctx, id);
    return {
      kind: "invoice.written_off",
      summary: `Wrote off ${formatMoney(uncollected(invoice))} of ${describeInvoice(invoice)}`,
      reason,
    };
  });

const setAdjustments = (tx: Tx, { id }: StoredInvoice, adjustments: StoredInvoice["adjustments"]) =>
  tx.invoice.update({ where: { id }, data: { adjustments: asJson(adjustments) } });

export const addLine = (
  ctx: Context,
  { id, lineId, description, amount, reason }: z.infer<typeof newLine>,
): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, books) => {
    const earlier = invoice.adjustments.find((line) => line.id === lineId);
    if (earlier?.amount === amount && earlier.description === description) return null;
    if (earlier)
      throw new Refusal("conflict", "This form has added a line already. Close it, and look at the invoice.");
    requireEditable(books, invoice);
    const problem = amountProblem(amount, invoice.currency);
    if (problem) throw new Refusal("invalid", problem, "amount");
    await setAdjustments(tx, invoice, [...invoice.adjustments, { id: lineId, description, amount }]);
    const after = { [description]: formatMoney(parseMoney(amount, invoice.currency)) };
    return {
      kind: "invoice.line_added",
      summary: `Added a line to ${describeInvoice(invoice)}`,
      after,
      reason,
    };
  });

export const removeLine = (ctx: Context, { id, lineId }: z.infer<typeof ofLine>): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, books) => {
    const line = invoice.adjustments.find((each) => each.id === lineId);
    if (!line) return null;
    requireEditable(books, invoice);
    await setAdjustments(
      tx,
      invoice,
      invoice.adjustments.filter((each) => each !== line),
    );
    const before = { [line.description]: formatMoney(parseMoney(line.amount, invoice.currency)) };
    return {
      kind: "invoice.line_removed",
      summary: `Removed a line from ${describeInvoice(invoice)}`,
      before,
    };
  });

/** `order` is the order's id, or its name where it has none. */
export const excludeOrder = (
  ctx: Context,
  { id, order, excluded, reason }: z.infer<typeof exclusion>,
): Promise<void> =>
  changeInvoice(ctx, id, async (tx, invoice, books) => {
    requireEditable(books, invoice);
    const row = await tx.invoiceOrder.findFirst({
      where: { invoiceId: id, OR: [{ externalId: order }, { externalId: null, label: order }] },
    });
    if (!row) throw new Refusal("not_found", "This order is not on the invoice.");
    const { merchantId } = invoice;
    const { count } = await (excluded
      ? tx.orderExclusion.createMany({ data: { merchantId, order }, skipDuplicates: true })
      : tx.orderExclusion.deleteMany({ where: { merchantId, order: { in: [order, row.label] } } }));
    const summary = `${excluded ? "Excluded" : "Put back"} order ${row.label} on ${describeInvoice(invoice)}`;
    return count ? { kind: "invoice.order_excluded", summary, reason } : null;
  });
