import { unzipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { Refusal } from "@/domain/errors";
import { type Cell, textOf } from "./cell";
import { type FileSource, readHead } from "./file-source";
import { findHeader, type HeaderScore, strongest } from "./find-header";
import type { Table } from "./table";

// Unlike CSV, a workbook is read whole into memory.
const MAX_UNPACKED_BYTES = 200 * 1024 * 1024;
const BATCH_ROWS = 2000;

function checkContents(zip: Buffer): void {
  let unpacked = 0;
  let isWorkbook = false;
  unzipSync(zip, {
    filter({ name, originalSize }) {
      unpacked += originalSize;
      isWorkbook ||= name === "xl/workbook.xml";
      return false;
    },
  });
  if (!isWorkbook)
    throw new Refusal(
      "invalid",
      "This archive is not an XLSX workbook. Unpack it, or save it as XLSX or CSV.",
    );
  if (unpacked > MAX_UNPACKED_BYTES) {
    throw new Refusal(
      "too_large",
      `The workbook unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MB. Save it as CSV.`,
    );
  }
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "#####" : value;
  if (value !== null && typeof value === "object" && "number" in value)
    return { number: String(value.number) };
  return String(value ?? "");
}

async function readSheets(zip: Buffer): Promise<{ name: string; rows: Cell[][] }[]> {
  try {
    checkContents(zip);
    // Numbers stay text, so that no id or amount passes through a float.
    const sheets = await readWorkbook(zip, { parseNumber: (number) => ({ number }) });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(toCell)) }));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal("invalid", "The workbook is damaged or cut short. Save it again as XLSX or CSV.");
  }
}

export async function openWorkbook(
  source: FileSource,
  score: HeaderScore,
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
  const chosen = strongest(sheets.filter(({ name }) => !sheet || name === sheet));
  if (!chosen) return null;
  const { rows, index } = chosen;
  return {
    headers: (rows[index] ?? []).map(textOf),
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
