// Stores the usage record or the one-time charge that collects an invoice, with the operation that sends it.

import { randomUUID } from "node:crypto";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { formatMoney, money, toDecimal } from "@/domain/money";
import { addInvoiceCharge, invoiceChargeName, USAGE_KEY_PREFIX } from "@/server/books/charges";
import type { StoredInvoice } from "@/server/books/documents";
import { storeOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { draftOneTimeCharge } from "./one-time-charge";
import { usageRecordOperation } from "./operations";
import type { OneTimeChargePlan, UsageRecordPlan } from "./plan-collection";

/**
 * Returns the idempotency key for the next usage record. The key holds the total posted so far, so posting
 * the same record again gives the same key. It also counts the charges that a person has settled as not made,
 * so the attempt after one of those gets a new key.
 */
async function nextUsageRecordKey(tx: Tx, merchantId: string, currency: string): Promise<string> {
  const { _sum } = await tx.charge.aggregate({
    where: { merchantId, currency, kind: "usage", isOurs: true, status: { not: "failed" } },
    _sum: { amount: true },
  });
  const closed = await tx.operation.count({
    where: { merchantId, kind: usageRecordOperation.name, status: "dismissed" },
  });
  return `${USAGE_KEY_PREFIX} after ${toDecimal(money(_sum.amount ?? 0n, currency))} ${currency}, try ${closed + 1}`;
}

export async function storeUsageRecord(
  tx: Tx,
  ctx: Context,
  invoice: StoredInvoice,
  { price, subscriptionId, lineItemId }: UsageRecordPlan,
): Promise<Operation> {
  const { merchantId, currency } = invoice;
  const key = await nextUsageRecordKey(tx, merchantId, currency);
  const { id, name } = await addInvoiceCharge(tx, ctx, invoice, price, { kind: "usage", subscriptionId });
  const input = { name, amount: toDecimal(price), currency, lineItemId, idempotencyKey: key };
  const summary = `Charge of ${formatMoney(price)} for ${invoiceName(invoice)}`;
  return storeOperation(
    tx,
    ctx,
    { merchantId, key },
    { kind: usageRecordOperation, input, subjectId: id, summary },
  );
}

export async function storeOneTimeCharge(
  tx: Tx,
  ctx: Context,
  invoice: StoredInvoice,
  { price }: OneTimeChargePlan,
): Promise<Operation> {
  const { id: invoiceId, merchantId, currency } = invoice;
  const charge = { name: invoiceChargeName(invoice), amount: toDecimal(price), currency, test: false };
  const key = `invoice ${invoiceId}, charge ${(await tx.charge.count({ where: { invoiceId } })) + 1}`;
  return storeOperation(
    tx,
    ctx,
    { merchantId, key },
    await draftOneTimeCharge(tx, ctx, { id: randomUUID(), merchantId, invoiceId }, charge),
  );
}
