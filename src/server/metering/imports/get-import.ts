import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import {
  type FileOutline,
  type OrderFileOptions,
  orderFileOptionsSchema,
  type RejectedRow,
} from "@/domain/file-options";
import { type Money, money } from "@/domain/money";
import { type OrderStatus, orderLabel } from "@/domain/orders/order";
import { orderBase } from "@/domain/orders/order-base";
import type { Page } from "@/domain/page";
import { merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { OrderImport } from "@/server/platform/generated/client";
import { unseal } from "@/server/platform/keys";
import { type PageWindow, pageWindowOf, tableQuery, toPage } from "@/server/platform/paging";
import { importIdInput } from "./advance-import";
import { type ImportSummary, importSummarySchema } from "./import-summary";

const paged = tableQuery(["row"]).pick({ page: true }).shape;
export const importsQuery = merchantIdInput.extend(paged);
export const rejectionsQuery = importIdInput.extend(paged);
export const copiesQuery = importIdInput.extend({
  ...paged,
  effect: z.enum(["added", "changed", "unchanged", "stale"]),
});

export interface ImportView extends Omit<OrderImport, "options" | "outline" | "summary"> {
  options: OrderFileOptions;
  summary: ImportSummary | null;
}

function viewOf({ outline: _sealed, ...row }: OrderImport): ImportView {
  return {
    ...row,
    options: orderFileOptionsSchema.parse(row.options),
    summary: importSummarySchema.nullable().parse(row.summary),
  };
}

export async function getImport({ db }: Services, id: string): Promise<ImportView> {
  return viewOf(orNotFound(await db.orderImport.findUnique({ where: { id } }), "import"));
}

/**
 * Returns the outline of an import's file, or null once the file is deleted. The outline's examples are cells
 * from the file, so only staff who may import orders may see it.
 */
export async function getOutline({ db, keys }: Services, id: string): Promise<FileOutline | null> {
  const { outline } = orNotFound(await db.orderImport.findUnique({ where: { id } }), "import");
  return outline && JSON.parse(unseal(keys.uploads, outline).toString());
}

export function listImports(
  { db }: Services,
  query: z.infer<typeof importsQuery>,
): Promise<Page<ImportView>> {
  const where = { merchantId: query.merchantId };
  const rows = db.orderImport.findMany({
    where,
    orderBy: [{ createdAt: "desc" }, { id: "desc" }],
    ...pageWindowOf(query),
  });
  return toPage(
    rows.then((imports) => imports.map(viewOf)),
    db.orderImport.count({ where }),
  );
}

export function findRejections(
  { db }: Services,
  importId: string,
  window: PageWindow,
): Promise<RejectedRow[]> {
  return db.importRejection.findMany({ where: { importId }, orderBy: { row: "asc" }, ...window });
}

export function listRejections(
  services: Services,
  { importId, page }: z.infer<typeof rejectionsQuery>,
): Promise<Page<RejectedRow>> {
  return toPage(
    findRejections(services, importId, pageWindowOf({ page })),
    services.db.importRejection.count({ where: { importId } }),
  );
}

export interface CopyRow {
  row: number | null;
  label: string;
  placedAt: Date;
  status: OrderStatus;
  referred: boolean | null;
  base: Money;
  difference: string | null;
}

export function listCopies(
  { db }: Services,
  { page, ...where }: z.infer<typeof copiesQuery>,
): Promise<Page<CopyRow>> {
  const rows = db.orderCopy
    .findMany({ where, orderBy: { row: "asc" }, ...pageWindowOf({ page }) })
    .then((copies) =>
      copies.map((copy) => {
        const { row, placedAt, status, referred, difference } = copy;
        return {
          row,
          label: orderLabel(copy),
          placedAt,
          status,
          referred,
          difference,
          base: money(orderBase(copy).base, copy.currency),
        };
      }),
    );
  return toPage(rows, db.orderCopy.count({ where }));
}
