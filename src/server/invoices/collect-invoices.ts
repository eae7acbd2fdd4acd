import { randomUUID } from "node:crypto";
import { FEE_METER } from "@/domain/app-pricing/contract";
import { Refusal } from "@/domain/errors";
import { periodOf } from "@/domain/invoices/figures";
import { COLLECTION_DELAY_MINUTES, invoiceName, isToCollect } from "@/domain/invoices/lifecycle";
import { formatMoney, money, toDecimal } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { MINUTE_MS } from "@/domain/time";
import { reportFee } from "@/server/app-pricing/operations";
import { storeReport } from "@/server/app-pricing/store-report";
import { draftOneTimeCharge } from "@/server/charges/charge-once";
import { ARREARS_KEY, chargeUsage } from "@/server/charges/operations";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { lookAgain } from "@/server/operations/follow-up";
import { conclude } from "@/server/operations/perform";
import { storeOperation } from "@/server/operations/store-operation";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { defineJob } from "@/server/platform/queue";
import type { Billing } from "@/server/subscriptions/load-billing";
import { lockBilling } from "@/server/subscriptions/load-billing";
import { syncMerchant, syncOrRefuse } from "@/server/subscriptions/sync-merchant";
import { followCollection, type Outstanding } from "./follow-collection";
import type { Collection } from "./plan-collection";
import { advanceInvoice, loadInvoice, type StoredInvoice } from "./stored-invoice";

const nameOnBill = (invoice: StoredInvoice): string =>
  `${invoiceName(invoice)}: fees and usage, ${formatPeriod(periodOf(invoice))}`;

const unfinishedPosting = (db: Tx, merchantId: string): Promise<Operation | null> =>
  db.operation.findFirst({
    where: {
      merchantId,
      kind: { in: [chargeUsage.name, reportFee.name] },
      status: { notIn: ["succeeded", "dismissed"] },
    },
  });

/** The key names the place in the merchant's account. It changes only when a person closes a charge as not made. */
async function usageKey(tx: Tx, merchantId: string, currency: string): Promise<string> {
  const { _sum } = await tx.charge.aggregate({
    where: { merchantId, currency, kind: "usage", isOurs: true, status: { not: "failed" } },
    _sum: { amount: true },
  });
  const closed = await tx.operation.count({
    where: { merchantId, kind: chargeUsage.name, status: "dismissed" },
  });
  return `${ARREARS_KEY} after ${toDecimal(money(_sum.amount ?? 0n, currency))} ${currency}, try ${closed + 1}`;
}

async function storeUsageRecord(
  tx: Tx,
  ctx: Context,
  invoice: StoredInvoice,
  { price, subscriptionId, lineItemId }: Extract<Collection, { by: "usage" }>,
): Promise<Operation> {
  const { id: invoiceId, merchantId, currency } = invoice;
  const [key, name] = [await usageKey(tx, merchantId, currency), nameOnBill(invoice)];
  const { id } = await tx.charge.create({
    data: {
      merchantId,
      subscriptionId,
      invoiceId,
      name,
      currency,
      amount: price.minor,
      kind: "usage",
      status: "creating",
      isOurs: true,
      test: false,
      createdAt: ctx.clock.now(),
    },
  });
  const input = { name, amount: toDecimal(price), currency, lineItemId, idempotencyKey: key };
  const summary = `Charge of ${formatMoney(price)} for ${invoiceName(invoice)}`;
  return storeOperation(tx, ctx, { merchantId, key }, { kind: chargeUsage, input, subjectId: id, summary });
}

async function storeFeeEvent(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  invoice: StoredInvoice,
  { price, quantity, open }: Extract<Collection, { by: "event" }>,
): Promise<Operation> {
  const { id: invoiceId, merchantId, currency } = invoice;
  const charge = {
    merchantId,
    invoiceId,
    currency,
    subscriptionId: open.subscription.id,
    periodEnd: open.contract.endsAt,
    name: nameOnBill(invoice),
    amount: price.minor,
  };
  const { id: chargeId } = await tx.charge.create({
    data: {
      ...charge,
      kind: "event",
      status: "creating",
      isOurs: true,
      test: false,
      createdAt: ctx.clock.now(),
    },
  });
  return storeReport(tx, ctx, billing, open, {
    meter: FEE_METER,
    quantity,
    chargeId,
    summary: `Report of ${formatMoney(price)} for ${invoiceName(invoice)}`,
  });
}

async function storeCharge(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  { invoice, next }: Outstanding,
): Promise<Operation | null> {
  if (next.by === "waiting" || next.by === "carrying") return null;
  await advanceInvoice(tx, invoice, "collect");
  if (next.by === "usage") return storeUsageRecord(tx, ctx, invoice, next);
  if (next.by === "event") return storeFeeEvent(tx, ctx, billing, invoice, next);
  const { id: invoiceId, merchantId, currency } = invoice;
  const charge = { name: nameOnBill(invoice), amount: toDecimal(next.price), currency, test: false };
  const key = `invoice ${invoiceId}, charge ${(await tx.charge.count({ where: { invoiceId } })) + 1}`;
  return storeOperation(
    tx,
    ctx,
    { merchantId, key },
    await draftOneTimeCharge(tx, ctx, { id: randomUUID(), merchantId, invoiceId }, charge),
  );
}

/**
 * Posts the chosen invoices one charge at a time, each against the headroom that Shopify reported after the one before.
 * Shopify must just have been read. A usage record that did not finish is finished first, under its own key.
 */
export async function collectInvoices(
  ctx: Context,
  merchantId: string,
  isChosen: (outstanding: Outstanding) => boolean,
): Promise<void> {
  for (;;) {
    const earlier = await unfinishedPosting(ctx.db, merchantId);
    if (earlier && earlier.status !== "sending") await lookAgain(ctx, earlier);
    if (earlier) await conclude(ctx, earlier);

    const operation = await ctx.db.$transaction(async (tx) => {
      const billing = await lockBilling(tx, merchantId);
      const outstanding = await followCollection(tx, ctx, billing);
      const twin = await unfinishedPosting(tx, merchantId);
      // Without a good reading since the last charge, the headroom is not known.
      if (twin || (billing.install?.state !== "ok" && billing.merchant.block !== "uninstalled")) return twin;
      const first = outstanding.find((each) => "price" in each.next && isChosen(each));
      return first ? storeCharge(tx, ctx, billing, first) : null;
    });
    if (!operation) return;
    await conclude(ctx, operation);
  }
}

/** Finance's own order: it skips the delay, and asks for a one-time charge where nothing else would. */
export async function collectNow(ctx: Context, id: string): Promise<Pick<StoredInvoice, "obstacle">> {
  const invoice = await loadInvoice(ctx.db, id);
  if (!isToCollect(invoice)) throw new Refusal("conflict", "Nothing of this invoice is left to collect.");
  await syncOrRefuse(ctx, invoice.merchantId);
  await collectInvoices(ctx, invoice.merchantId, (each) => each.invoice.id === id);
  return { obstacle: (await loadInvoice(ctx.db, id)).obstacle };
}

export const collectJob = defineJob({
  name: "invoices_collect",
  input: ofMerchant,
  async run(ctx, { merchantId }) {
    await syncMerchant(ctx, merchantId);
    const now = ctx.clock.now();
    const isDue = ({ invoice: { obstacle, approvedAt } }: Outstanding) =>
      !obstacle &&
      approvedAt !== null &&
      now.getTime() - approvedAt.getTime() >= COLLECTION_DELAY_MINUTES * MINUTE_MS;
    // A charge that fails or goes unanswered is an operation, which has its own follow-up.
    await collectInvoices(ctx, merchantId, isDue).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
  },
});
