// What finance can change on a draft: the lines that they add, and the orders that they exclude.

import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import { isInReview } from "@/domain/invoices/lifecycle";
import { adjustmentSchema } from "@/domain/invoices/review";
import { amountProblem, formatMoney, parseMoney } from "@/domain/money";
import { describeInvoice, type StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { asJson } from "@/server/platform/json";
import { type Books, isSealed } from "./books";
import { changeInvoice, invoiceIdInput, invoiceWithReason } from "./change-invoice";

export const draftLineIdInput = invoiceIdInput.extend({ lineId: z.uuid() });

export const newDraftLineInput = draftLineIdInput.extend(adjustmentSchema.shape);

export const orderExclusionInput = invoiceWithReason.extend({
  order: requiredText(200),
  excluded: z.boolean(),
});

function requireEditable(books: Books, invoice: StoredInvoice): void {
  if (!isInReview(invoice))
    throw new Refusal("conflict", "This invoice is no longer a draft. Make the change on the next one.");
  if (isSealed(books, invoice))
    throw new Refusal(
      "conflict",
      "The shop's orders are erased, so this draft can only be approved or voided.",
    );
}

const setAdjustments = (tx: Tx, { id }: StoredInvoice, adjustments: StoredInvoice["adjustments"]) =>
  tx.invoice.update({ where: { id }, data: { adjustments: asJson(adjustments) } });

/** Adds a manual line to a draft. Repeating the request with the same `lineId` adds it once. */
export const addDraftLine = (
  ctx: Context,
  { id, lineId, description, amount, reason }: z.infer<typeof newDraftLineInput>,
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

export const removeDraftLine = (
  ctx: Context,
  { id, lineId }: z.infer<typeof draftLineIdInput>,
): Promise<void> =>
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

/**
 * Excludes an order from the success fee, or puts it back. `order` is the order's id, or its name if it has
 * no id.
 */
export async function excludeOrder(ctx: Context, input: z.infer<typeof orderExclusionInput>): Promise<void> {
  const { id, order, excluded, reason } = input;
  let held: string | null = null;
  await changeInvoice(ctx, id, async (tx, invoice, books) => {
    requireEditable(books, invoice);
    const row = await tx.invoiceOrder.findFirst({
      where: { invoiceId: id, OR: [{ externalId: order }, { externalId: null, label: order }] },
    });
    if (!row) throw new Refusal("not_found", "This order is not on the invoice.");
    const { merchantId } = invoice;
    const subject = `order ${row.label} on ${describeInvoice(invoice)}`;
    const summary = `${excluded ? "Exclude" : "Put back"} ${subject}`;
    let count = 0;
    held = await ctx.ports.applyOrHold(
      tx,
      ctx,
      { merchantId, action: "exclude_order", input, summary },
      async () => {
        ({ count } = await (excluded
          ? tx.orderExclusion.createMany({ data: { merchantId, order }, skipDuplicates: true })
          : tx.orderExclusion.deleteMany({ where: { merchantId, order: { in: [order, row.label] } } })));
      },
    );
    if (held || !count) return null;
    return {
      kind: "invoice.order_excluded",
      summary: `${excluded ? "Excluded" : "Put back"} ${subject}`,
      reason,
    };
  });
  if (held) throw new Refusal("conflict", held);
}
