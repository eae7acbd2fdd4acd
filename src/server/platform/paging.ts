import { z } from "zod";
import { optionalText } from "@/domain/fields";
import { PAGE_SIZE, type Page } from "@/domain/page";

const EXPORT_BATCH = 5000;

/**
 * Builds the input schema that every table shares: page, sort and search. The first of `sorts` is the
 * default.
 */
export function tableQuery<const Sort extends string>(sorts: readonly [Sort, ...Sort[]]) {
  return z.object({
    page: z.number().int().min(1).max(1_000_000).default(1),
    sort: z.enum(sorts).default(sorts[0]),
    desc: z.boolean().default(false),
    q: optionalText(200).default(""),
  });
}

export interface PageWindow {
  skip: number;
  take: number;
}

export function pageWindowOf({ page }: { page: number }): PageWindow {
  return { skip: (page - 1) * PAGE_SIZE, take: PAGE_SIZE };
}

export async function toPage<Row>(rows: Promise<Row[]>, total: Promise<number>): Promise<Page<Row>> {
  const [found, count] = await Promise.all([rows, total]);
  return { rows: found, total: count, pageSize: PAGE_SIZE };
}

/** Yields every row of a table in batches, for an export. */
export async function* allRowsInBatches<Row>(
  find: (window: PageWindow) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (let skip = 0; ; skip += EXPORT_BATCH) {
    const rows = await find({ skip, take: EXPORT_BATCH });
    yield rows;
    if (rows.length < EXPORT_BATCH) return;
  }
}

export const sortDirection = ({ desc }: { desc: boolean }): "asc" | "desc" => (desc ? "desc" : "asc");
