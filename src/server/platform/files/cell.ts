import type { FileLocale } from "@/domain/file-options";

/** Text as it was typed, or a workbook's own number or date, which have no spelling to interpret. */
export type Cell = string | { number: string } | Date;

export interface Row {
  /** As a spreadsheet numbers it. */
  number: number;
  cells: Cell[];
}

/** A cell that cannot be read as what its column holds. It costs the file one row. */
export class BadCell extends Error {}

/** A cell that reads two ways until the file's spelling is known. */
export class AmbiguousCell extends Error {
  constructor(
    readonly question: keyof FileLocale,
    message: string,
    /** The answer that custom gives when nothing in the file does. */
    readonly customary?: FileLocale,
  ) {
    super(message);
  }
}

const PLAIN_ASCII = /^[ -~]*$/;
const INVISIBLE = /[\p{Cf}\p{Cc}]/gu;

/** The cell's text, with full-width forms, odd spaces and invisible marks made plain. */
export function textOf(cell: Cell | undefined): string {
  if (cell === undefined) return "";
  if (typeof cell !== "string") return cell instanceof Date ? cell.toISOString() : cell.number;
  const plain = PLAIN_ASCII.test(cell)
    ? cell
    : cell.normalize("NFKC").replace(/\s/g, " ").replace(INVISIBLE, "");
  // ="007" is how some exports keep Excel from reading an id as a number.
  return (plain.startsWith('="') && plain.endsWith('"') ? plain.slice(2, -1) : plain).trim();
}

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && cell.trim() === "");
}

/** Quotes a cell in a message. Messages are kept, so a shopper's address is not repeated. */
export function quote(cell: Cell): string {
  const text = textOf(cell).replace(/\S+@\S+/g, "(an e-mail address)");
  return `"${text.length > 40 ? `${[...text].slice(0, 40).join("")}…` : text}"`;
}

/** A header or a keyword, with case, accents and punctuation taken out. */
export function keywordOf(cell: Cell | undefined): string {
  const text = textOf(cell).toLowerCase();
  return /^[a-z]*$/.test(text) ? text : text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "");
}
