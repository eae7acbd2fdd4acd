import type { z } from "zod";
import { groupBy } from "@/domain/collections";
import { Refusal } from "@/domain/errors";
import { optionalText, requiredText } from "@/domain/fields";
import { fileLocaleSchema } from "@/domain/file-options";
import { PAGE_SIZE } from "@/domain/page";
import { plural } from "@/domain/text";
import { earliest, later, MINUTE_MS } from "@/domain/time";
import { payoutDocument, post } from "@/server/books/ledger";
import { partnerFor } from "@/server/gateway/clients";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { upload } from "@/server/platform/file-routes";
import { cellKeyword, type FileSource, quoteCell, withTemporaryFile } from "@/server/platform/files";
import type { PayoutImport, PayoutRow } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import { lock } from "@/server/platform/locks";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { ignoreShopifyFault } from "@/shopify/errors";
import { readApp } from "@/shopify/partner/app";
import { type ParsedPayoutRow, readPayoutsFile } from "./read-payouts-file";

export const payoutsImportInput = fileLocaleSchema.extend({
  fileName: requiredText(255),
  /**
   * The app whose rows are imported, since the export covers the whole Partner organization. Defaults to the
   * app's name at Shopify.
   */
  app: optionalText(200).default(""),
});

export interface PayoutsImportResult {
  added: number;
  known: number;
  /** The number of rows that belong to other apps, to themes or to referrals. */
  skipped: number;
}

const WRITE_BATCH = 5000;

/** Returns the rows that belong to this app. Refuses if it is unclear which app in the file that is. */
async function rowsOfApp(
  ctx: Context,
  rows: readonly ParsedPayoutRow[],
  given: string,
): Promise<ParsedPayoutRow[]> {
  const titles = [...new Set(rows.map(({ app }) => app).filter(Boolean))];
  const named =
    given ||
    (titles.length > 0 &&
      ctx.shopify.partner &&
      (await ignoreShopifyFault(readApp(partnerFor(ctx))))?.name) ||
    (titles.length === 1 ? titles[0] : "");
  const title = titles.find((each) => cellKeyword(each) === cellKeyword(named));
  if (titles.length > 0 && !title)
    throw new Refusal(
      "invalid",
      `Say which is this app. The file has rows of ${titles.slice(0, 10).map(quoteCell).join(", ")}.`,
      "app",
    );
  // A row that names no app is kept if it corrects the payout itself, or if it is an app transaction in a
  // file that names no app at all.
  return rows.filter(({ app, kind, type }) =>
    app ? app === title : (titles.length === 0 && kind !== null) || /correction/i.test(type),
  );
}

/**
 * Gives each row an id, since the export has none. The id is a hash of the row's contents and of its position
 * among the identical rows of the file. The hash leaves out the payout date, which is blank until the payout
 * is made, and the seconds, which spreadsheets drop.
 */
function withRowIds(rows: readonly ParsedPayoutRow[]): Omit<PayoutRow, "merchantId" | "transactionId">[] {
  const contentKey = ({ shop, chargedAt, kind, sale, share, currency }: ParsedPayoutRow) =>
    [shop, Math.floor(chargedAt.getTime() / MINUTE_MS), kind, sale, share, currency].join(" ");
  return [...groupBy(rows, contentKey)].flatMap(([key, equal]) =>
    equal.map(({ app: _app, ...row }, count) => ({ ...row, id: sha256(`${key} ${count}`).slice(0, 32) })),
  );
}

/**
 * Imports a payouts file, either completely or not at all. Rows that were imported before, from the same file
 * or an overlapping one, are not added again.
 */
export async function importPayouts(
  ctx: Context,
  source: FileSource,
  { fileName, app, ...spelling }: z.infer<typeof payoutsImportInput>,
): Promise<PayoutsImportResult> {
  const read = await readPayoutsFile(source, spelling);
  const rows = withRowIds(await rowsOfApp(ctx, read, app));
  const firstCharge = earliest(rows.map(({ chargedAt }) => chargedAt));
  if (!firstCharge)
    throw new Refusal("invalid", "The file has no rows for an app, so there is nothing to import.");
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, "payouts");
    let added = 0;
    for (let from = 0; from < rows.length; from += WRITE_BATCH) {
      const data = rows.slice(from, from + WRITE_BATCH);
      added += (await tx.payoutRow.createMany({ data, skipDuplicates: true })).count;
      for (const [time, paid] of groupBy(data, ({ paidOutAt }) => paidOutAt?.getTime()))
        if (time)
          await tx.payoutRow.updateMany({
            where: { id: { in: paid.map(({ id }) => id) }, paidOutAt: null },
            data: { paidOutAt: new Date(time) },
          });
    }
    const linked = await tx.$queryRaw<{ id: string }[]>`
      UPDATE "PayoutRow" p SET "merchantId" = m.id FROM "Merchant" m WHERE p."merchantId" IS NULL AND m.domain = p.shop RETURNING p.id`;
    await postPayoutRows(tx, [...new Set([...rows, ...linked].map(({ id }) => id))]);
    const affected = await tx.payoutRow.groupBy({
      by: "merchantId",
      where: { chargedAt: { gte: firstCharge } },
    });
    await markFiguresStale(
      tx,
      affected.map(({ merchantId }) => merchantId),
    );
    const paidDates = rows.flatMap(({ paidOutAt }) => paidOutAt ?? []);
    const lastPayoutAt = paidDates.length > 0 ? paidDates.reduce(later) : null;
    await tx.payoutImport.create({
      data: {
        fileName,
        added,
        firstCharge,
        lastPayoutAt,
        rows: rows.length,
        importedBy: ctx.actor.name,
        createdAt: ctx.clock.now(),
      },
    });
    await audit(tx, ctx, {
      kind: "reconciliation.payouts",
      summary: `Imported ${plural(added, "payout row")} from ${fileName}`,
    });
    return { added, known: rows.length - added, skipped: read.length - rows.length };
  }, LONG_TRANSACTION);
}

export const payoutsUpload = upload("reconciliation:close", payoutsImportInput, (ctx, input, body) =>
  withTemporaryFile(body, (file) => importPayouts(ctx, file, input)),
);

export function listPayoutImports({ db }: Services): Promise<PayoutImport[]> {
  return db.payoutImport.findMany({ orderBy: { id: "desc" }, take: PAGE_SIZE });
}

async function postPayoutRows(tx: Tx, ids: readonly string[]): Promise<void> {
  for (let from = 0; from < ids.length; from += WRITE_BATCH) {
    const rows = await tx.payoutRow.findMany({ where: { id: { in: ids.slice(from, from + WRITE_BATCH) } } });
    await post(tx, rows.map(payoutDocument));
  }
}
