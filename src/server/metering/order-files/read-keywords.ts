import { type Cell, cellKeyword, InvalidCellError, quoteCell } from "@/server/platform/files";

export type StatedStatus = "paid" | "unpaid" | "cancelled" | "refunded" | "partly_refunded";

function vocabulary<Meaning>(entries: [Meaning, string][]): Map<string, Meaning> {
  return new Map(
    entries.flatMap(([meaning, words]) =>
      words.split(",").map((word) => [cellKeyword(word), meaning] as const),
    ),
  );
}

const STATUSES = vocabulary<StatedStatus>([
  [
    "paid",
    "paid, complete, completed, processing, captured, succeeded, settled, shipped, fulfilled, delivered, bezahlt, payé, pagado",
  ],
  [
    "unpaid",
    "unpaid, pending, pending payment, awaiting payment, authorized, authorised, partially paid, due, overdue, on hold, expired, offen",
  ],
  ["cancelled", "cancelled, canceled, void, voided, failed, declined, storniert, annulé, cancelado"],
  ["refunded", "refunded, erstattet"],
  ["partly_refunded", "partially refunded, partly refunded"],
]);

const FLAGS = vocabulary([
  [true, "true, yes, y, t, x, 1, ja, wahr, oui, vrai, si, referred"],
  [false, "false, no, n, f, 0, nein, falsch, non, faux, not referred"],
]);

export function statusOf(cell: Cell | undefined): StatedStatus | undefined {
  return STATUSES.get(cellKeyword(cell));
}

export function readStatus(cell: Cell): StatedStatus {
  const status = statusOf(cell);
  if (!status)
    throw new InvalidCellError(
      `${quoteCell(cell)} is not a known status, such as paid, pending, refunded or cancelled.`,
    );
  return status;
}

export function flagOf(cell: Cell): boolean | undefined {
  return FLAGS.get(cellKeyword(typeof cell === "string" ? cell.replace(/[.,]0+$/, "") : cell));
}

export function readFlag(cell: Cell): boolean {
  const flag = flagOf(cell);
  if (flag === undefined) throw new InvalidCellError(`${quoteCell(cell)} is neither yes nor no.`);
  return flag;
}

/** Whether a cell holds a placeholder for "no value", such as "n/a", "null" or a dash. */
export function isPlaceholder(cell: Cell): boolean {
  return (
    typeof cell === "string" &&
    /^(n\/?a|#n\/a|null|nil|none|nan|undefined|unknown|\\n|[-–—?]+)$/i.test(cell.trim())
  );
}
