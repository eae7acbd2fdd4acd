import type { Row } from "./cell";

/** The headers and rows of a file, whether it is delimited text or a workbook. */
export interface Table {
  headers: string[];
  sheets: string[];
  sheet: string | null;
  /** Streams the rows below the header in batches. Each call starts again from the first row. */
  rows(onProgress?: (fraction: number) => void): AsyncIterable<Row[]> | Iterable<Row[]>;
}

/**
 * Returns a column's name for messages: its header without any e-mail address, or else its spreadsheet
 * letter.
 */
export function columnName({ headers }: Pick<Table, "headers">, index: number): string {
  const letters = (n: number): string =>
    n < 0 ? "" : letters(Math.floor(n / 26) - 1) + String.fromCharCode(65 + (n % 26));
  return headers[index]?.replace(/\S+@\S+/g, "").slice(0, 60) || letters(index);
}
