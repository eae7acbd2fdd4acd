import { keysOf } from "@/domain/collections";
import { ORDER_COLUMNS, type OrderColumn } from "@/domain/file-options";
import { currencyNamedBy } from "@/server/platform/files";
import { isShopifyExport, type OrderColumns } from "./map-columns";

/** What the headers say beyond a column's name, as in "Subtotal (EUR)" and "Amount (cents)". */
export interface HeaderHints {
  currency: string | undefined;
  inMinorUnits: Set<OrderColumn>;
  taxesIncluded: boolean | undefined;
  subtotalIsNet: boolean;
  /** For what was said and not understood. */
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
    const aside = /[([]\s*(.+?)\s*[)\]]/.exec(header)?.[1] ?? /[€£₹]/.exec(header)?.[0];
    if (!aside || /^(UTC|GMT|\$)$/i.test(aside)) continue;
    const [, inOrOut] = /^(in|ex)[ck]l?\w*\.? (?:of )?(?:tax|vat|gst|mwst)/i.exec(aside) ?? [];
    if (currencyNamedBy(aside)) {
      if (field === baseField) hints.currency = currencyNamedBy(aside);
    } else if (/^(in )?(cents?|pence|minor units)$/i.test(aside)) {
      hints.inMinorUnits.add(field);
    } else if (inOrOut) {
      if (field === "subtotal") hints.taxesIncluded = inOrOut.toLowerCase() === "in";
    } else {
      const effect = field.endsWith("At") ? "so times without a zone are read as UTC" : "and changes nothing";
      hints.warnings.push(`The "${aside}" in the header ${header} is not understood, ${effect}.`);
    }
  }
  return hints;
}
