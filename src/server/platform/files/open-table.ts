import { Refusal } from "@/domain/errors";
import { openCsv } from "./csv-table";
import { type FileSource, readHead } from "./file-source";
import type { HeaderScorer } from "./find-header";
import { checkSize, isZip } from "./size-limit";
import type { Table } from "./table";
import { openWorkbook } from "./workbook-table";

const OTHER_FORMATS: Record<string, string> = {
  d0cf11e0: "This is an old or password-protected Excel file. Save it as XLSX or CSV.",
  "25504446": "This is a PDF. Use a CSV, TSV or XLSX file.",
  "1f8b": "This is a compressed file. Unpack it and use the CSV inside.",
};

/**
 * Opens a CSV, TSV or XLSX file as a table. The format is detected from the content, not from the file's
 * name.
 */
export async function openTable(source: FileSource, score: HeaderScorer, sheet?: string): Promise<Table> {
  const head = await readHead(source.read(), 4);
  checkSize(source.size, isZip(head));
  const start = head.subarray(0, 4).toString("hex");
  for (const [signature, advice] of Object.entries(OTHER_FORMATS)) {
    if (start.startsWith(signature)) throw new Refusal("invalid", advice);
  }
  const table = isZip(head) ? await openWorkbook(source, score, sheet) : await openCsv(source, score);
  if (!table) throw new Refusal("invalid", "The file is empty.");
  return table;
}
