import { Refusal } from "@/domain/errors";
import type { FileOutline, OrderColumn, OrderFileOptions, RejectedRow } from "@/domain/file-options";
import {
  cellText,
  columnName,
  type FileSource,
  openTable,
  RowReader,
  type Table,
  type TableLayout,
} from "@/server/platform/files";
import { readHeaderHints } from "./header-hints";
import {
  checkMapping,
  countKnownColumns,
  duplicateHeaderWarnings,
  mapColumns,
  type OrderColumns,
} from "./map-columns";
import { type FileOrder, OrderRowParser } from "./order-rows";

export interface ReadReport {
  orders: number;
  rejections: RejectedRow[];
  warnings: string[];
}

export interface OrderFile {
  outline: FileOutline;
  /**
   * Passes the orders to `take` in batches. Throws a refusal if a person must correct the file or its options
   * first.
   */
  read(take: (orders: FileOrder[], progress: number) => void | Promise<void>): Promise<ReadReport>;
}

const LOCALE_EVIDENCE: TableLayout<OrderColumn>["evidence"] = {
  dateOrder: ["placedAt", "updatedAt", "referredAt", "cancelled"],
  decimalMark: ["subtotal", "total", "shipping", "tax", "goodsTax", "discount", "refunded", "refundedGoods"],
};

async function exampleValues(table: Table): Promise<string[]> {
  for await (const rows of table.rows()) {
    if (rows.length === 0) continue;
    const top = rows.slice(0, 50);
    return table.headers.map(
      (_, column) =>
        top
          .map(({ cells }) => cellText(cells[column]))
          .find(Boolean)
          ?.slice(0, 60) ?? "",
    );
  }
  return [];
}

function fileWarnings(
  { headers, sheets, sheet }: Table,
  columns: OrderColumns,
  options: OrderFileOptions,
): string[] {
  const others = sheets.filter((name) => name !== sheet);
  return [
    ...(others.length > 0 && !options.sheet
      ? [`Only the sheet "${sheet}" is read, not ${others.map((name) => `"${name}"`).join(", ")}.`]
      : []),
    ...(columns.status === undefined
      ? ["The file has no payment status, so every order is taken as paid."]
      : []),
    ...duplicateHeaderWarnings(headers, columns),
  ];
}

/**
 * Opens a file of orders and maps its columns. Imports, the fee calculator and the command line all read
 * files through this function.
 */
export async function openOrderFile(
  source: FileSource,
  options: OrderFileOptions,
  defaultCurrency: string,
): Promise<OrderFile> {
  const table = await openTable(source, countKnownColumns, options.sheet);
  const { headers, sheets, sheet } = table;
  const examples = await exampleValues(table);
  const columns = mapColumns(headers, examples, options.columns);

  return {
    outline: {
      headers: headers.map((_, index) => columnName(table, index)),
      examples,
      columns,
      sheets,
      sheet,
    },
    async read(take) {
      checkMapping(headers, columns);
      const reader = new RowReader(table, { columns, evidence: LOCALE_EVIDENCE }, options);
      const hints = readHeaderHints(headers, columns);
      const rows = new OrderRowParser(options, hints, defaultCurrency);
      let orders = 0;
      let progress = 0;
      const track = (fraction: number) => {
        progress = fraction;
      };
      for await (const batch of reader.read((cells) => rows.read(cells), track)) {
        orders += batch.length;
        await take(batch, progress);
      }

      const column = columnName(table, columns.subtotal ?? columns.total ?? 0);
      for (const row of rows.rowsWithoutAmount())
        reader.reject({ row, column, cause: "This order has no readable amount on any row." });
      if (orders === 0 && reader.rejections.length === 0)
        throw new Refusal("invalid", "The file has a header but no orders.");
      return {
        orders,
        rejections: reader.rejections.sort((a, b) => a.row - b.row),
        warnings: [
          ...fileWarnings(table, columns, options),
          ...hints.warnings,
          ...reader.warnings,
          ...rows.warnings(),
        ],
      };
    },
  };
}
