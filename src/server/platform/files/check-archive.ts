// A workbook is read whole into memory, so its true size is measured first.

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

/** Keeps nothing of what it unpacks, and stops at the first byte too many. */
function checkSizeIsTrue(zip: Buffer, stated: number): void {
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

/** One cell in a sheet's far corner stands for all the blank ones before it. */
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

/** Any error but a refusal means that it is damaged. */
export function checkArchive(zip: Buffer): void {
  const stated = statedSize(zip);
  if (stated > MAX_UNPACKED_BYTES) throw unpacksTooFar();
  checkSizeIsTrue(zip, stated);
  if (Object.values(unzipSync(zip)).reduce((cells, part) => cells + cellsSpannedBy(part), 0) > MAX_CELLS)
    throw tooLarge(`spans more than ${formatCount(MAX_CELLS)} cells`);
}
