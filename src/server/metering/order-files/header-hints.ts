import { keysOf } from "@/domain/collections";
import { ORDER_COLUMNS, type OrderColumn } from "@/domain/file-options";
import { currencyFromSignOrCode } from "@/server/platform/files";
import { isShopifyExport, type OrderColumns } from "./map-columns";

/**
 * The extra information in a file's headers, such as the currency in "Subtotal (EUR)" or the unit in "Amount
 * (cents)".
 */
export interface HeaderHints {
  currency: string | undefined;
  inMinorUnits: Set<OrderColumn>;
  taxesIncluded: boolean | undefined;
  subtotalIsNet: boolean;
  /** A warning for each hint that was not understood. */
  warnings: string[];
}

export function readHeaderHints(headers: string[], columns: OrderColumns): HeaderHints {
  const hints: HeaderHints = {
    currency: undefined,
    inMinorUnits: new Set(),
    taxesIncluded: undefined,
    subtotalIsNet: isShopifyExport(headers),
    warnings: [],
  };
  const baseField = columns.subtotal === undefined ? "total" : "subtotal";
  for (const field of keysOf(ORDER_COLUMNS)) {
    const header = headers[columns[field] ?? -1] ?? "";
    const hint = /[([]\s*(.+?)\s*[)\]]/.exec(header)?.[1] ?? /[€£₹]/.exec(header)?.[0];
    if (!hint || /^(UTC|GMT|\$)$/i.test(hint)) continue;
    const [, inOrOut] = /^(in|ex)[ck]l?\w*\.? (?:of )?(?:tax|vat|gst|mwst)/i.exec(hint) ?? [];
    if (currencyFromSignOrCode(hint)) {
      if (field === baseField) hints.currency = currencyFromSignOrCode(hint);
    } else if (/^(in )?(cents?|pence|minor units)$/i.test(hint)) {
      hints.inMinorUnits.add(field);
    } else if (inOrOut) {
      if (field === "subtotal") hints.taxesIncluded = inOrOut.toLowerCase() === "in";
    } else {
      const effect = field.endsWith("At") ? "so times without a zone are read as UTC" : "and changes nothing";
      hints.warnings.push(`The "${hint}" in the header ${header} is not understood, ${effect}.`);
    }
  }
  return hints;
}
