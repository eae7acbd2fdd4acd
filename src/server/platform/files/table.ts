import type { Row } from "./cell";

/** A file's table, whatever its format. */
export interface Table {
  headers: string[];
  sheets: string[];
  sheet: string | null;
  /** Streams the rows below the header in batches, from the start at each call. */
  rows(onProgress?: (fraction: number) => void): AsyncIterable<Row[]> | Iterable<Row[]>;
}

/** A column by its header, or by its spreadsheet letter where it has none. */
export function columnName({ headers }: Pick<Table, "headers">, index: number): string {
  const letters = (n: number): string =>
    n < 0 ? "" : letters(Math.floor(n / 26) - 1) + String.fromCharCode(65 + (n % 26));
  return headers[index]?.replace(/\S+@\S+/g, "").slice(0, 60) || letters(index);
}
