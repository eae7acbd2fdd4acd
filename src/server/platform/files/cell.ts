import type { FileLocale } from "@/domain/file-options";

/** A cell's value: either text, or a workbook's native number or date, which does not depend on a locale. */
export type Cell = string | { number: string } | Date;

export interface Row {
  /** The row's number as a spreadsheet shows it, counting from 1. */
  number: number;
  cells: Cell[];
}

/** Thrown when a cell is not a valid value for its column. Only that cell's row is rejected. */
export class InvalidCellError extends Error {}

/**
 * Thrown when a cell has two possible meanings, because the file's date order or decimal mark is not known.
 */
export class AmbiguousCellError extends Error {
  constructor(
    readonly question: keyof FileLocale,
    message: string,
    /** The conventional choice, which is used if no other cell in the file decides the question. */
    readonly customary?: FileLocale,
  ) {
    super(message);
  }
}

const PLAIN_ASCII = /^[ -~]*$/;
const INVISIBLE = /[\p{Cf}\p{Cc}]/gu;

/**
 * Returns a cell's trimmed text, with full-width forms and unusual spaces normalized and invisible marks
 * removed.
 */
export function cellText(cell: Cell | undefined): string {
  if (cell === undefined) return "";
  if (typeof cell !== "string") return cell instanceof Date ? cell.toISOString() : cell.number;
  const plain = PLAIN_ASCII.test(cell)
    ? cell
    : cell.normalize("NFKC").replace(/\s/g, " ").replace(INVISIBLE, "");
  // Some exports write ="007" to stop Excel from reading an id as a number.
  return (plain.startsWith('="') && plain.endsWith('"') ? plain.slice(2, -1) : plain).trim();
}

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && cell.trim() === "");
}

/**
 * Quotes a cell for an error message. E-mail addresses are masked, because messages are stored and must not
 * contain a shopper's data.
 */
export function quoteCell(cell: Cell): string {
  const text = cellText(cell).replace(/\S+@\S+/g, "(an e-mail address)");
  return `"${text.length > 40 ? `${[...text].slice(0, 40).join("")}…` : text}"`;
}

/**
 * Returns a cell's text in lower case without accents, spaces or punctuation, for matching headers and
 * keywords.
 */
export function cellKeyword(cell: Cell | undefined): string {
  const text = cellText(cell).toLowerCase();
  return /^[a-z]*$/.test(text) ? text : text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "");
}
