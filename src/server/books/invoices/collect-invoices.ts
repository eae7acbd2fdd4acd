import { Refusal } from "@/domain/errors";
import { isAwaitingCollection } from "@/domain/invoices/lifecycle";
import { loadMerchant, lockBilling, merchantIdInput } from "@/server/accounts/merchants";
import { channelOf, isChargeStep, type OutstandingInvoice } from "@/server/books/billing-channel";
import { loadInvoice, loadInvoiceSettings, type StoredInvoice } from "@/server/books/documents";
import { refuseIfParked } from "@/server/books/ledger";
import { checkAndResend, sendAndConfirm } from "@/server/gateway/operations";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { defineJob } from "@/server/platform/queue";
import { advanceInvoice } from "./advance-invoice";

/**
 * Finds an unfinished operation that uses the merchant's headroom. Until it ends, the headroom is not known.
 */
function unfinishedCharge(db: Tx, { ports }: Services, merchantId: string): Promise<Operation | null> {
  const kinds = ports.operations.kinds.filter(({ usesHeadroom }) => usesHeadroom).map(({ name }) => name);
  return db.operation.findFirst({
    where: { merchantId, kind: { in: kinds }, status: { notIn: ["succeeded", "dismissed"] } },
  });
}

/**
 * Stores the next charge for the oldest chosen invoice, and returns its operation. If an earlier charge is
 * unfinished, returns that operation instead. Null if nothing can be charged.
 */
async function storeNextCharge(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  isChosen: (outstanding: OutstandingInvoice) => boolean,
): Promise<Operation | null> {
  const billing = await lockBilling(tx, merchantId);
  const channel = channelOf(ctx, billing.merchant);
  const outstanding = await channel.updateCollection(tx, ctx, billing);
  const unfinished = await unfinishedCharge(tx, ctx, merchantId);
  if (unfinished || !channel.isHeadroomKnown(billing)) return unfinished;
  for (const { invoice, next } of outstanding) {
    if (!isChargeStep(next) || !isChosen({ invoice, next })) continue;
    await refuseIfParked(tx, merchantId);
    await advanceInvoice(tx, invoice, "collect");
    return channel.storeCharge(tx, ctx, billing, invoice, next);
  }
  return null;
}

/**
 * Collects the chosen invoices one charge at a time, each against the headroom that Shopify reported after
 * the charge before. Read the headroom just before calling this. An unfinished earlier charge is finished first,
 * under its own idempotency key.
 */
export async function collectInvoices(
  ctx: Context,
  merchantId: string,
  isChosen: (outstanding: OutstandingInvoice) => boolean,
): Promise<void> {
  for (;;) {
    const earlier = await unfinishedCharge(ctx.db, ctx, merchantId);
    if (earlier && earlier.status !== "sending") await checkAndResend(ctx, earlier);
    if (earlier) await sendAndConfirm(ctx, earlier);

    const operation = await ctx.db.$transaction((tx) => storeNextCharge(tx, ctx, merchantId, isChosen));
    if (!operation) return;
    await sendAndConfirm(ctx, operation);
  }
}

/**
 * Collects an invoice at finance's request. Unlike the job, it skips the collection delay, and requests a
 * one-time charge that would not be requested automatically.
 */
export async function collectInvoiceNow(ctx: Context, id: string): Promise<Pick<StoredInvoice, "obstacle">> {
  const invoice = await loadInvoice(ctx.db, id);
  if (!isAwaitingCollection(invoice))
    throw new Refusal("conflict", "Nothing of this invoice is left to collect.");
  const channel = channelOf(ctx, await loadMerchant(ctx.db, invoice.merchantId));
  const refusal = await channel.readHeadroom(ctx, invoice.merchantId);
  if (refusal) throw refusal;
  await collectInvoices(ctx, invoice.merchantId, (each) => each.invoice.id === id);
  return { obstacle: (await loadInvoice(ctx.db, id)).obstacle };
}

export const collectInvoicesJob = defineJob({
  name: "invoices_collect",
  input: merchantIdInput,
  async run(ctx, { merchantId }) {
    const channel = channelOf(ctx, await loadMerchant(ctx.db, merchantId));
    await channel.readHeadroom(ctx, merchantId);
    const settings = await loadInvoiceSettings(ctx.db);
    const now = ctx.clock.now();
    // The stored `collectAt` cannot be used here, because the sweep has moved it on to the next retry.
    const isDue = ({ invoice: { obstacle, approvedAt } }: OutstandingInvoice) => {
      const dates = !obstacle && approvedAt !== null && channel.collectionDates(approvedAt, settings);
      return dates && "collectAt" in dates && dates.collectAt <= now;
    };
    // A charge that fails or gets no reply is followed up through its operation, so the job does not fail.
    await collectInvoices(ctx, merchantId, isDue).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
  },
});
