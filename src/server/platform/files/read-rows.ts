import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { describeRejection, type FileLocale, type RejectedRow } from "@/domain/file-options";
import { formatCount } from "@/domain/text";
import {
  AmbiguousCellError,
  type Cell,
  cellKeyword,
  cellText,
  InvalidCellError,
  isBlank,
  type Row,
} from "./cell";
import { detectDateOrder } from "./read-date";
import { detectDecimalMark } from "./read-number";
import { columnName, type Table } from "./table";

/** A file with more rejected rows than this is refused, because its column mapping is probably wrong. */
const MAX_REJECTIONS = 10_000;
const TOTALS = /^(grand)?(totals?|sum|summe|gesamt|totaal|totale)$/;

/** The index of the column that holds each field. */
export type ColumnIndexes<Field extends string> = Partial<Record<Field, number>>;

export interface TableLayout<Field extends string> {
  columns: ColumnIndexes<Field>;
  /** The fields whose cells are searched to detect the file's date order and decimal mark. */
  evidence: Record<keyof FileLocale, readonly Field[]>;
}

/**
 * Gives access to one row's cells by field. It remembers the last column read, so that an error can name it.
 */
export class RowCells<Field extends string> {
  lastColumn: number | undefined;

  constructor(
    readonly row: Row,
    private readonly columns: ColumnIndexes<Field>,
    readonly spelling: FileLocale,
  ) {}

  has(field: Field): boolean {
    return this.columns[field] !== undefined;
  }

  /** Returns a field's cell, or undefined if the cell is blank or the file has no such column. */
  get(field: Field): Cell | undefined {
    const column = this.columns[field];
    if (column === undefined) return undefined;
    this.lastColumn = column;
    const cell = this.row.cells[column];
    return isBlank(cell) ? undefined : cell;
  }

  refuse(field: Field, cause: string): never {
    this.lastColumn = this.columns[field];
    throw new InvalidCellError(cause);
  }

  /**
   * Validates values read from this row with a schema whose keys are the fields. A failure rejects the row.
   */
  check<T>(schema: z.ZodType<T>, values: Partial<Record<Field, unknown>>): T {
    const parsed = schema.safeParse(values);
    if (parsed.success) return parsed.data;
    const [issue] = parsed.error.issues;
    return this.refuse(issue?.path[0] as Field, issue?.message ?? "");
  }

  require(field: Field): Cell {
    return this.get(field) ?? this.refuse(field, "The cell is empty.");
  }
}

/**
 * Reads a table row by row. A bad row is rejected with its cause, and reading continues. The whole file is
 * refused if a cell is ambiguous and the file's date order or decimal mark cannot be detected.
 */
export class RowReader<Field extends string> {
  readonly rejections: RejectedRow[] = [];
  readonly warnings: string[] = [];
  private readonly spelling: FileLocale;
  private usualWidth: number | undefined;

  constructor(
    private readonly table: Table,
    private readonly layout: TableLayout<Field>,
    { dateOrder, decimalMark }: FileLocale,
  ) {
    this.spelling = { dateOrder, decimalMark };
  }

  /**
   * Yields the results of `readRow` in batches. A row with an ambiguous cell is read again once the locale is
   * known, so `readRow` must have no side effects until it has read every cell.
   */
  async *read<T>(
    readRow: (cells: RowCells<Field>) => T | undefined,
    onProgress?: (fraction: number) => void,
  ): AsyncGenerator<T[]> {
    for await (const rows of this.table.rows(onProgress)) {
      const batch: T[] = [];
      this.noteUsualWidth(rows);
      for (let index = 0, row = rows[0]; row; row = rows[++index]) {
        if (this.holdsNoData(row)) continue;
        const cells = new RowCells(row, this.layout.columns, this.spelling);
        try {
          this.checkWidth(row);
          const value = readRow(cells);
          if (value !== undefined) batch.push(value);
        } catch (error) {
          if (!(error instanceof InvalidCellError || error instanceof AmbiguousCellError)) throw error;
          const column = cells.lastColumn === undefined ? null : columnName(this.table, cells.lastColumn);
          const rejection = { row: row.number, column, cause: error.message };
          if (error instanceof InvalidCellError) {
            this.reject(rejection);
          } else {
            await this.detectLocale(error, rejection);
            index--;
          }
        }
      }
      yield batch;
    }
  }

  reject(rejection: RejectedRow): void {
    if (this.rejections.push(rejection) <= MAX_REJECTIONS) return;
    const first = describeRejection(this.rejections[0] ?? rejection);
    throw new Refusal(
      "invalid",
      `More than ${formatCount(MAX_REJECTIONS)} rows cannot be read. ${first}`,
      "columns",
    );
  }

  /**
   * Records how many cells a normal row has. Some programs end every row with a separator that the header
   * lacks.
   */
  private noteUsualWidth(rows: readonly Row[]): void {
    const widths = rows
      .slice(0, 50)
      .map(({ cells }) => cells.length)
      .filter((width) => width >= this.table.headers.length);
    if (widths.length > 1) this.usualWidth ??= Math.min(...widths);
  }

  private checkWidth({ cells }: Row): void {
    const width = this.table.headers.findLastIndex(Boolean) + 1;
    const mapped = Object.values<number | undefined>(this.layout.columns);
    const hasUnheaded = cells.some(
      (cell, index) => index >= width && !isBlank(cell) && !mapped.includes(index),
    );
    if (hasUnheaded || cells.length > (this.usualWidth ?? this.table.headers.length)) {
      throw new InvalidCellError(
        "The row has more cells than the header. A separator inside a value needs quotes around it.",
      );
    }
  }

  private holdsNoData({ number, cells }: Row): boolean {
    const first = cells.findIndex((cell) => !isBlank(cell));
    if (first === -1) return true;
    const { headers } = this.table;
    const isHeader =
      cellText(cells[first]) === headers[first] &&
      headers.every((header, index) => cellText(cells[index]) === header);
    const isTotals =
      TOTALS.test(cellKeyword(cells[first])) &&
      this.evidenceColumns("dateOrder").every((column) => column === first || isBlank(cells[column]));
    if (!isHeader && !isTotals) return false;
    if (this.warnings.length < 5)
      this.warnings.push(`Row ${number} ${isHeader ? "repeats the header" : "holds totals"} and is skipped.`);
    return true;
  }

  private evidenceColumns(question: keyof FileLocale): number[] {
    return this.layout.evidence[question].flatMap((field) => this.layout.columns[field] ?? []);
  }

  /**
   * Detects the date order or decimal mark by searching the whole file. Throws a refusal if the file uses
   * both forms, or shows neither and no convention applies. The search runs only once a cell proves
   * ambiguous, so other files are not read twice.
   */
  private async detectLocale({ question, customary }: AmbiguousCellError, where: RejectedRow): Promise<void> {
    const shownBy = question === "dateOrder" ? detectDateOrder : detectDecimalMark;
    const columns = this.evidenceColumns(question);
    const firstRowShowing = new Map<string, number>();
    for await (const rows of this.table.rows()) {
      for (const { number, cells } of rows) {
        for (const answer of columns.map((column) => shownBy(cells[column] ?? ""))) {
          if (answer && !firstRowShowing.has(answer)) firstRowShowing.set(answer, number);
        }
      }
    }

    const [answer = customary?.[question], rival] = firstRowShowing.keys();
    if (!answer || rival) {
      const clash = [...firstRowShowing].map(([shown, row]) => `row ${row} is ${shown}`).join(", but ");
      throw new Refusal(
        "invalid",
        `${describeRejection(where)}${rival ? ` The file is mixed: ${clash}.` : ""}`,
        question,
      );
    }
    Object.assign(this.spelling, { [question]: answer });
  }
}
