import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { describeRejection, type FileLocale, type RejectedRow } from "@/domain/file-options";
import { formatCount } from "@/domain/text";
import { AmbiguousCell, BadCell, type Cell, isBlank, keywordOf, type Row, textOf } from "./cell";
import { dateOrderShownBy } from "./read-date";
import { decimalMarkShownBy } from "./read-number";
import { columnName, type Table } from "./table";

/** Past this, the mapping is wrong rather than the rows. */
const MAX_REJECTIONS = 10_000;
const TOTALS = /^(grand)?(totals?|sum|summe|gesamt|totaal|totale)$/;

export type Columns<Field extends string> = Partial<Record<Field, number>>;

export interface Layout<Field extends string> {
  columns: Columns<Field>;
  /** The columns whose cells can settle each question of spelling. */
  evidence: Record<keyof FileLocale, readonly Field[]>;
}

/** One row's cells by field. It remembers the last one read, so that an error can name its column. */
export class RowCells<Field extends string> {
  lastColumn: number | undefined;

  constructor(
    readonly row: Row,
    private readonly columns: Columns<Field>,
    readonly spelling: FileLocale,
  ) {}

  has(field: Field): boolean {
    return this.columns[field] !== undefined;
  }

  /** Undefined where the cell is blank or the file has no such column. */
  get(field: Field): Cell | undefined {
    const column = this.columns[field];
    if (column === undefined) return undefined;
    this.lastColumn = column;
    const cell = this.row.cells[column];
    return isBlank(cell) ? undefined : cell;
  }

  refuse(field: Field, cause: string): never {
    this.lastColumn = this.columns[field];
    throw new BadCell(cause);
  }

  /** Checks what was read with a schema whose keys are the fields. */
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

/** Reads a table row by row. A bad row is rejected with its cause; a spelling that nothing settles refuses the file. */
export class RowReader<Field extends string> {
  readonly rejections: RejectedRow[] = [];
  readonly warnings: string[] = [];
  private readonly spelling: FileLocale;
  private usualWidth: number | undefined;

  constructor(
    private readonly table: Table,
    private readonly layout: Layout<Field>,
    { dateOrder, decimalMark }: FileLocale,
  ) {
    this.spelling = { dateOrder, decimalMark };
  }

  /** `readRow` may run twice for a row, so it keeps nothing until it has read every cell. */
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
          if (!(error instanceof BadCell || error instanceof AmbiguousCell)) throw error;
          const column = cells.lastColumn === undefined ? null : columnName(this.table, cells.lastColumn);
          const rejection = { row: row.number, column, cause: error.message };
          if (error instanceof BadCell) {
            this.reject(rejection);
          } else {
            await this.settle(error, rejection);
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

  /** Some programs end every row with a separator that the header lacks. */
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
      throw new BadCell(
        "The row has more cells than the header. A separator inside a value needs quotes around it.",
      );
    }
  }

  private holdsNoData({ number, cells }: Row): boolean {
    const first = cells.findIndex((cell) => !isBlank(cell));
    if (first === -1) return true;
    const { headers } = this.table;
    const isHeader =
      textOf(cells[first]) === headers[first] &&
      headers.every((header, index) => textOf(cells[index]) === header);
    const isTotals =
      TOTALS.test(keywordOf(cells[first])) &&
      this.evidenceColumns("dateOrder").every((column) => column === first || isBlank(cells[column]));
    if (!isHeader && !isTotals) return false;
    if (this.warnings.length < 5)
      this.warnings.push(`Row ${number} ${isHeader ? "repeats the header" : "holds totals"} and is skipped.`);
    return true;
  }

  private evidenceColumns(question: keyof FileLocale): number[] {
    return this.layout.evidence[question].flatMap((field) => this.layout.columns[field] ?? []);
  }

  /** Searches the whole file, which a file that is never ambiguous does not pay for. */
  private async settle({ question, customary }: AmbiguousCell, where: RejectedRow): Promise<void> {
    const shownBy = question === "dateOrder" ? dateOrderShownBy : decimalMarkShownBy;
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
