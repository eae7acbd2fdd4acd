import { Refusal } from "@/domain/errors";
import { orderFileOptionsSchema } from "@/domain/file-options";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import { getMerchant, type MerchantView } from "@/server/accounts/merchants";
import { type OrderFile, openOrderFile } from "@/server/metering/order-files";
import {
  deleteCopiesOfImport,
  hashCustomer,
  insertStagedCopies,
  matchCopies,
} from "@/server/metering/orders";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { seal } from "@/server/platform/keys";
import { advanceImport } from "./advance-import";
import { defineImportJob, type ImportJobContext } from "./import-job";
import { type ImportSummary, zeroEffectCounts } from "./import-summary";
import { openImportFile } from "./stored-file";

function historyWarnings({ billingStartsAt }: MerchantView, historical: number): string[] {
  if (!billingStartsAt)
    return ["This merchant has no plan yet, so no order is billed until terms are recorded."];
  if (historical === 0) return [];
  return [
    `Billing began on ${formatDay(billingStartsAt)}. The ${plural(historical, "order")} from before that day will hold places and never be billed.`,
  ];
}

/**
 * Warns about added orders with the same customer, day and amount as a known order. An order that has only an
 * id cannot be matched to a copy that has only a name, so the same order would be charged twice.
 */
async function lookalikeWarnings({ tx, orderImport }: ImportJobContext): Promise<string[]> {
  const [{ count }] = await tx.$queryRaw<[{ count: number }]>`
    SELECT count(DISTINCT c.id)::int AS count FROM "OrderCopy" c JOIN "Order" o
      ON o."merchantId" = c."merchantId" AND o."placedAt"::date = c."placedAt"::date
      AND coalesce(o.subtotal, o.total) = coalesce(c.subtotal, c.total)
    WHERE c."importId" = ${orderImport.id}::uuid AND c.effect = 'added' AND o."merchantId" = ${orderImport.merchantId}::uuid
      AND (o."customerId" = c."customerId" OR o."customerEmail" = c."customerEmail")
      AND (c.name IS NULL OR c."externalId" IS NULL) AND (o."externalId" = c."externalId" OR o.name = c.name) IS NOT TRUE`;
  if (count === 0) return [];
  return [
    `${plural(count, "added order")} may be known already under another number, with the same customer, day and amount. Check the id and name columns.`,
  ];
}

/**
 * Stores the file's orders as staged copies, each with the effect that it would have, and returns the
 * summary. A staged copy changes no order until the import is applied.
 */
async function stageCopies(
  job: ImportJobContext,
  file: OrderFile,
  merchant: MerchantView,
): Promise<ImportSummary> {
  const {
    tx,
    ctx,
    orderImport: { id: importId, merchantId, fileSavedAt },
  } = job;
  const effects = zeroEffectCounts();
  let historical = 0;
  let storing = Promise.resolve();
  const { rejections, warnings } = await file.read(async (orders, progress) => {
    if (!orders[0]) return;
    const copies = orders.map((order) => ({
      ...order,
      ...hashCustomer(ctx.keys, merchantId, order),
      seenAt: fileSavedAt,
    }));
    await storing;
    const matches = await matchCopies(tx, { merchantId, importId, beforeRow: orders[0].row }, copies);
    const rows = matches.map(({ copy, orderKey, effect, difference }) => ({
      ...copy,
      merchantId,
      importId,
      orderKey,
      effect,
      difference,
    }));
    // The insert is not awaited here, so that the database stores this batch while the next batch is read.
    storing = insertStagedCopies(tx, rows);
    storing.catch(() => {});
    for (const { effect, placedAt } of rows) {
      effects[effect]++;
      if (merchant.billingStartsAt && placedAt < merchant.billingStartsAt) historical++;
    }
    await job.reportProgress(progress);
  });
  await storing;
  await tx.importRejection.createMany({ data: rejections.map((rejection) => ({ ...rejection, importId })) });
  return {
    ...effects,
    rejected: rejections.length,
    warnings: [
      ...warnings,
      ...historyWarnings(merchant, historical),
      ...(merchant.orderCount > 0 ? await lookalikeWarnings(job) : []),
    ],
  };
}

async function dryRun(job: ImportJobContext): Promise<void> {
  const { tx, ctx, orderImport } = job;
  const importId = orderImport.id;
  const merchant = await getMerchant(ctx, orderImport.merchantId);
  await deleteCopiesOfImport(tx, importId);
  await tx.importRejection.deleteMany({ where: { importId } });

  let file: OrderFile | undefined;
  const outline = () => (file ? seal(ctx.keys.uploads, JSON.stringify(file.outline)) : null);
  try {
    const options = orderFileOptionsSchema.parse(orderImport.options);
    file = await openOrderFile(
      openImportFile(ctx, orderImport),
      options,
      merchant.agreement?.terms.currency ?? "USD",
    );
    await advanceImport(tx, importId, "pass", {
      summary: await stageCopies(job, file, merchant),
      outline: outline(),
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await deleteCopiesOfImport(tx, importId);
    await advanceImport(tx, importId, "ask", {
      summary: Prisma.DbNull,
      outline: outline(),
      problem: error.message,
      problemField: error.field,
    });
  }
}

export const checkImportJob = defineImportJob(
  "imports_check",
  { during: "checking", failure: "The dry run failed" },
  dryRun,
);

/**
 * Queues a new dry run for each of the merchant's imports that awaits confirmation. Call it after the
 * merchant's orders have changed, because the earlier dry runs are then out of date.
 */
export async function recheckWaitingImports({
  tx,
  ctx,
  orderImport: { merchantId },
}: ImportJobContext): Promise<void> {
  const waiting = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM "OrderImport" WHERE "merchantId" = ${merchantId}::uuid AND status = 'ready' FOR NO KEY UPDATE`;
  for (const { id } of waiting) await queueDryRun(tx, ctx, id);
}

export async function queueDryRun(
  tx: Tx,
  ctx: Context,
  importId: string,
  data: Prisma.OrderImportUpdateInput = {},
): Promise<void> {
  await advanceImport(tx, importId, "check", { ...data, checks: { increment: 1 } });
  await checkImportJob.enqueue(tx, ctx, { importId });
}
