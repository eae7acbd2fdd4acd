import { z } from "zod";
import { isAwaitingCollection } from "@/domain/invoices/lifecycle";
import { reasonSchema } from "@/domain/invoices/review";
import { lockBilling } from "@/server/accounts/merchants";
import { loadInvoice, type StoredInvoice } from "@/server/books/documents";
import { lockOrders } from "@/server/metering/orders";
import type { NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { auditInvoice } from "./advance-invoice";
import type { Books } from "./books";
import { lockBooks } from "./load-books";
import { updateCollection } from "./update-collection";
import { refreshDrafts } from "./write-draft";

export const invoiceIdInput = z.object({ id: z.uuid("This invoice does not exist.") });

export const invoiceWithReason = invoiceIdInput.extend(reasonSchema.shape);

type Change = (tx: Tx, invoice: StoredInvoice, books: Books) => Promise<NewAuditEntry | null>;

/**
 * Runs `change` on an invoice under the merchant's lock, writes the audit entry that it returns, and
 * refreshes the merchant's drafts. `change` returns null if it changed nothing.
 */
export async function changeInvoice(ctx: Context, id: string, change: Change): Promise<void> {
  const seen = await loadInvoice(ctx.db, id);
  const { merchantId } = seen;
  // A charge may have gone through since the invoice was last updated from its charges.
  const updateFromCharges = async (tx: Tx) =>
    isAwaitingCollection(seen) && updateCollection(tx, ctx, await lockBilling(tx, merchantId));
  await ctx.db.$transaction(async (tx) => {
    await lockOrders(tx, merchantId);
    await updateFromCharges(tx);
    const books = await lockBooks(tx, ctx, merchantId);
    const invoice = await loadInvoice(tx, id);
    const entry = await change(tx, invoice, books);
    if (entry) await auditInvoice(tx, ctx, invoice, entry);
    await refreshDrafts(tx, entry ? await lockBooks(tx, ctx, merchantId, books.now) : books);
  }, LONG_TRANSACTION);
}
