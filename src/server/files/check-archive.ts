// A workbook is read whole into memory, so its true size is measured first, a piece at a time.

import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { Refusal } from "@/domain/errors";
import { formatCount } from "@/domain/text";

const MAX_UNPACKED_BYTES = 200 * 2 ** 20;
const MAX_CELLS = 20_000_000;
const MAX_PARTS = 5000;
/** Deflate grows a piece about a thousandfold at most. */
const PIECE_BYTES = 4096;

const tooLarge = (what: string): Refusal => new Refusal("too_large", `The workbook ${what}. Save it as CSV.`);
const unpacksTooFar = (): Refusal => tooLarge(`unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MB`);
const columnNumber = (letters: string): number =>
  [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);

function checkDirectory(zip: Buffer): void {
  const parts: { name: string; originalSize: number }[] = [];
  unzipSync(zip, { filter: (part) => parts.push(part) < 0 });
  if (!parts.some(({ name }) => name === "xl/workbook.xml"))
    throw new Refusal(
      "invalid",
      "This archive is not an XLSX workbook. Unpack it, or save it as XLSX or CSV.",
    );
  if (parts.length > MAX_PARTS) throw tooLarge("has too many parts");
  if (parts.reduce((total, { originalSize }) => total + originalSize, 0) > MAX_UNPACKED_BYTES)
    throw unpacksTooFar();
}

/** An archive can understate its sizes, and one cell in a sheet's far corner stands for all the blank ones before it. */
export function checkArchive(zip: Buffer): void {
  checkDirectory(zip);
  let unpacked = 0;
  const extents: { rows: number; columns: number }[] = [];
  const unzip = new Unzip((part) => {
    const extent = { rows: 0, columns: 1 };
    let tail = "";
    extents.push(extent);
    part.ondata = (error, bytes) => {
      if (error) throw error;
      unpacked += bytes.length;
      if (unpacked > MAX_UNPACKED_BYTES) throw unpacksTooFar();
      const text = tail + Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
      for (const [, letters = "", row] of text.matchAll(/\sr=["']([A-Z]{0,9})(\d{1,15})["']/g)) {
        extent.rows = Math.max(extent.rows, Number(row));
        extent.columns = Math.max(extent.columns, columnNumber(letters));
      }
      tail = text.slice(-32);
    };
    part.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < zip.length; at += PIECE_BYTES)
    unzip.push(zip.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= zip.length);
  if (extents.reduce((cells, { rows, columns }) => cells + rows * columns, 0) > MAX_CELLS)
    throw tooLarge(`spans more than ${formatCount(MAX_CELLS)} cells`);
}
