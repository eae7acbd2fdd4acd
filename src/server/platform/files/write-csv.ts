import { stringify } from "csv-stringify/sync";
import { type Money, toDecimal } from "@/domain/money";

type Value = string | number | Money | Date | null | undefined;

export type CsvColumns<T> = Record<string, (row: T) => Value>;

/** A spreadsheet runs a cell that starts like a formula, even behind spaces or in full-width form. */
function asText(text: string): string {
  return /^[\t\r\n]|^[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]/u.test(text) ? `'${text}` : text;
}

function toField(value: Value): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "string") return asText(value);
  if (typeof value === "number") return String(value);
  return value instanceof Date ? value.toISOString() : toDecimal(value);
}

// Quoted too where a spreadsheet set to another separator would start a new cell.
const toLines = (records: string[][]): string =>
  stringify(records, { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ });

/** Streams CSV that opens as UTF-8 in Excel. Text is never a formula, and amounts stay numbers even when negative. */
export async function* writeCsv<T>(
  columns: CsvColumns<T>,
  batches: AsyncIterable<readonly T[]> | Iterable<readonly T[]>,
): AsyncGenerator<Buffer> {
  const readers = Object.values(columns);
  yield Buffer.from(`\uFEFF${toLines([Object.keys(columns)])}`);
  for await (const batch of batches) {
    yield Buffer.from(toLines(batch.map((row) => readers.map((read) => toField(read(row))))));
  }
}
