// Checks the unpacked size of a workbook before it is opened, because the whole workbook is read into memory.

import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { Refusal } from "@/domain/errors";
import { formatCount } from "@/domain/text";

const MAX_UNPACKED_BYTES = 200 * 2 ** 20;
const MAX_CELLS = 20_000_000;
const MAX_PARTS = 5000;
/** How many compressed bytes are unpacked at a time. Deflate expands data about a thousandfold at most. */
const PIECE_BYTES = 4096;

const tooLarge = (what: string): Refusal => new Refusal("too_large", `The workbook ${what}. Save it as CSV.`);
const tooLargeUnpacked = (): Refusal => tooLarge(`unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MB`);
const columnNumber = (letters: string): number =>
  [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);

function statedSize(zip: Buffer): number {
  const parts: { name: string; originalSize: number }[] = [];
  unzipSync(zip, { filter: (part) => parts.push(part) < 0 });
  if (!parts.some(({ name }) => name === "xl/workbook.xml"))
    throw new Refusal(
      "invalid",
      "This archive is not an XLSX workbook. Unpack it, or save it as XLSX or CSV.",
    );
  if (parts.length > MAX_PARTS) throw tooLarge("has too many parts");
  return parts.reduce((total, { originalSize }) => total + originalSize, 0);
}

/** Throws as soon as the archive unpacks to more bytes than it states. The unpacked data is not kept. */
function checkStatedSize(zip: Buffer, stated: number): void {
  let unpacked = 0;
  const unzip = new Unzip((part) => {
    part.ondata = (error, bytes) => {
      if (error) throw error;
      unpacked += bytes.length;
      if (unpacked > stated) throw new Error("It holds more than it states");
    };
    part.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < zip.length; at += PIECE_BYTES)
    unzip.push(zip.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= zip.length);
}

/**
 * Returns the number of cells in the rectangle that a sheet's XML spans. Blank cells count, because a single
 * cell in a far corner makes the reader allocate all the cells before it.
 */
function cellsSpannedBy(part: Uint8Array): number {
  let [rows, columns] = [0, 1];
  for (const [tag] of Buffer.from(part.buffer, part.byteOffset, part.length)
    .toString("latin1")
    .matchAll(/<(?:[^\s<>:]+:)?(?:c|row)\s[^<]*/g)) {
    for (const [, address = ""] of tag.matchAll(/\br\s*=\s*["']([^"']*)/g)) {
      const [, letters = "", row] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
      if (!row) throw new Error("A cell has no proper address");
      [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, columnNumber(letters))];
    }
  }
  return rows * columns;
}

/**
 * Throws a refusal if the archive is not a workbook or is too large. Any other error means that the archive
 * is damaged.
 */
export function checkArchive(zip: Buffer): void {
  const stated = statedSize(zip);
  if (stated > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  checkStatedSize(zip, stated);
  if (Object.values(unzipSync(zip)).reduce((cells, part) => cells + cellsSpannedBy(part), 0) > MAX_CELLS)
    throw tooLarge(`spans more than ${formatCount(MAX_CELLS)} cells`);
}
