import { stringify } from "csv-stringify/sync";
import { type Money, toDecimal } from "@/domain/money";

type Value = string | number | Money | Date | null | undefined;

export type CsvColumns<T> = Record<string, (row: T) => Value>;

/**
 * Prefixes an apostrophe to text that a spreadsheet would run as a formula. That includes a formula sign that
 * follows spaces or is in full-width form.
 */
function escapeFormula(text: string): string {
  return /^[\t\r\n]|^[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]/u.test(text) ? `'${text}` : text;
}

function toField(value: Value): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "string") return escapeFormula(value);
  if (typeof value === "number") return String(value);
  return value instanceof Date ? value.toISOString() : toDecimal(value);
}

// Fields with a semicolon or a tab are quoted too, because a spreadsheet may be set to split cells on those.
const toLines = (records: string[][]): string =>
  stringify(records, { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ });

/**
 * Streams CSV that Excel opens as UTF-8. Text is escaped so that it cannot run as a formula. Amounts are not
 * escaped, so a negative amount stays a number.
 */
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
