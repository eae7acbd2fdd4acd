import readWorkbook from "read-excel-file/node";
import { Refusal } from "@/domain/errors";
import { type Cell, cellText } from "./cell";
import { checkArchive } from "./check-archive";
import { type FileSource, readHead } from "./file-source";
import { bestHeaderGuess, findHeader, type HeaderScorer } from "./find-header";
import type { Table } from "./table";

const BATCH_ROWS = 2000;

function toCell(value: unknown): Cell {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "#####" : value;
  if (value !== null && typeof value === "object" && "number" in value)
    return { number: String(value.number) };
  return String(value ?? "");
}

async function readSheets(zip: Buffer): Promise<{ name: string; rows: Cell[][] }[]> {
  try {
    checkArchive(zip);
    // Numbers stay text, so that no id or amount passes through a float.
    const sheets = await readWorkbook(zip, { parseNumber: (number) => ({ number }) });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(toCell)) }));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal("invalid", "The workbook is damaged or cut short. Save it again as XLSX or CSV.");
  }
}

/**
 * Opens a sheet of an XLSX workbook as a table: the named sheet, or else the sheet with the likeliest header.
 * Returns null if the workbook is empty.
 */
export async function openWorkbook(
  source: FileSource,
  score: HeaderScorer,
  sheet?: string,
): Promise<Table | null> {
  const sheets = (await readSheets(await readHead(source.read(), source.size)))
    .map((each) => ({ ...each, ...findHeader(each.rows, score) }))
    .filter(({ strength }) => strength > 0);
  const names = sheets.map(({ name }) => name);
  if (sheet && !names.includes(sheet)) {
    throw new Refusal(
      "invalid",
      `The workbook has no sheet "${sheet}". It has: ${names.join(", ")}.`,
      "sheet",
    );
  }
  const chosen = bestHeaderGuess(sheets.filter(({ name }) => !sheet || name === sheet));
  if (!chosen) return null;
  const { rows, index } = chosen;
  return {
    headers: (rows[index] ?? []).map(cellText),
    sheets: names,
    sheet: chosen.name,
    *rows(onProgress) {
      for (let start = index + 1; start < rows.length; start += BATCH_ROWS) {
        onProgress?.(start / rows.length);
        yield rows
          .slice(start, start + BATCH_ROWS)
          .map((cells, offset) => ({ number: start + offset + 1, cells }));
      }
    },
  };
}
