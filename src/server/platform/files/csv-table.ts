import { finished } from "node:stream/promises";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseSync } from "csv-parse/sync";
import { Refusal } from "@/domain/errors";
import { cellText, type Row } from "./cell";
import { decodeText, skipBytes } from "./decode-text";
import { type FileSource, readHead } from "./file-source";
import { bestHeaderGuess, findHeader, HEADER_SEARCH_ROWS, type HeaderScorer } from "./find-header";
import type { Table } from "./table";

const SEPARATORS = [",", ";", "\t", "|"];
const HEAD_BYTES = 256 * 1024;

function parserOptions(delimiter: string, head: Buffer): Options {
  return {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    // Trimming slows the parser, and is needed only to recognize a quote that follows a space.
    ltrim: head.includes(`${delimiter} `),
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 1024 * 1024,
  };
}

/** Parses the first records of a file, and returns each with the byte offset at which it starts. */
function firstRecords(head: Buffer, options: Options): { cells: string[]; offset: number }[] {
  const records: { cells: string[]; offset: number }[] = [];
  let offset = 0;
  try {
    parseSync(head, {
      ...options,
      to: HEADER_SEARCH_ROWS,
      on_record: (cells, { bytes }) => {
        records.push({ cells, offset });
        offset = bytes;
        return null;
      },
    });
  } catch (error) {
    // The sample may end inside a quoted cell. A real syntax error is reported later, when the rows are read.
    if (!(error instanceof CsvError)) throw error;
  }
  return records;
}

function unclosedQuote(row: number): Refusal {
  return new Refusal(
    "invalid",
    `Row ${row}: a quote opens and does not close, so the rows after it cannot be told apart.`,
  );
}

/**
 * Whether a cell seems to contain whole rows. An unclosed quote runs on to the next quote in the file, which
 * would silently drop the rows in between.
 */
function containsWholeRows(cell: string, delimiter: string, width: number): boolean {
  if (!/[\r\n]/.test(cell) || cell.split(delimiter).length < width) return false;
  const looksLikeARow = (line: string) =>
    line.split(delimiter).length >= width - 1 && /\d[-/.]\d\d?[-/.]\d/.test(line);
  return (
    cell.startsWith('"') ||
    cell
      .split(/[\r\n]+/)
      .slice(1)
      .some(looksLikeARow)
  );
}

async function* streamRows(
  text: AsyncIterable<Buffer>,
  options: Options,
  headerRow: number,
): AsyncGenerator<Row[]> {
  const parser = parse(options);
  const delimiter = String(options.delimiter);
  let number = headerRow - 1;
  let width = 0;
  let lastWidth = 0;
  let endsWithLine = true;
  let records: string[][] = [];
  parser.on("data", (cells: string[]) => records.push(cells));
  const outcome = finished(parser).catch((error: Error) => error);

  const takeRows = (): Row[] => {
    const rows: Row[] = [];
    for (const cells of records) {
      lastWidth = cells.length;
      if (++number === headerRow) width = cells.length;
      else if (cells.some((cell) => containsWholeRows(cell, delimiter, width))) throw unclosedQuote(number);
      else rows.push({ number, cells });
    }
    records = [];
    return rows;
  };

  try {
    for await (const chunk of text) {
      endsWithLine = /[\r\n]/.test(chunk.toString("latin1", chunk.length - 1));
      if (await new Promise((written) => parser.write(chunk, written))) break;
      yield takeRows();
    }
    parser.end();
    const failure = await outcome;
    const widthBefore = records.at(-2)?.length ?? lastWidth;
    yield takeRows();
    if (!failure && !endsWithLine && widthBefore === width && lastWidth > 1 && lastWidth < width) {
      throw new Refusal(
        "invalid",
        `Row ${number}: the file ends in the middle of this row, as if it were cut short.`,
      );
    }
    if (failure) throw failure instanceof CsvError ? unclosedQuote(headerRow + parser.info.records) : failure;
  } finally {
    parser.destroy();
  }
}

function withProgress(source: FileSource, onProgress?: (fraction: number) => void): FileSource {
  return {
    size: source.size,
    async *read() {
      let read = 0;
      for await (const chunk of source.read()) {
        yield chunk;
        read += chunk.length;
        onProgress?.(read / source.size);
      }
    },
  };
}

/**
 * Opens delimited text as a table, detecting its separator and header row. Returns null if the file is empty.
 */
export async function openCsv(source: FileSource, score: HeaderScorer): Promise<Table | null> {
  const head = (await readHead(decodeText(source), HEAD_BYTES)).subarray(0, HEAD_BYTES);
  const best = bestHeaderGuess(
    SEPARATORS.map((separator) => {
      const options = parserOptions(separator, head);
      const records = firstRecords(head, options);
      return {
        options,
        records,
        ...findHeader(
          records.map(({ cells }) => cells),
          score,
        ),
      };
    }),
  );
  const header = best?.records[best.index];
  if (!best || !header) {
    if (head.includes('"')) throw unclosedQuote(1);
    return null;
  }
  return {
    headers: header.cells.map(cellText),
    sheets: [],
    sheet: null,
    rows: (onProgress) =>
      streamRows(
        skipBytes(decodeText(withProgress(source, onProgress)), header.offset),
        best.options,
        best.index + 1,
      ),
  };
}
