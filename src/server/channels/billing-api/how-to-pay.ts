import { formatMoney, money } from "@/domain/money";
import type { StoredInvoice } from "@/server/books/documents";

/** Returns the paragraph that tells the merchant which parts of an invoice Shopify collects. */
export function whatShopifyCollects({ amount, inAdvance, currency }: StoredInvoice): string {
  const rest = amount ?? 0n;
  const arrears = formatMoney(money(rest < 0n ? -rest : rest, currency));
  return [
    inAdvance > 0n &&
      `Shopify's recurring charge collects the base fee of ${formatMoney(money(inAdvance, currency))}.`,
    rest > 0n && `${arrears} is added to the Shopify bill as a charge under this invoice's number.`,
    rest < 0n && `${arrears} in the merchant's favour is carried to the next invoice.`,
    "Nothing is to be paid outside Shopify.",
  ]
    .filter(Boolean)
    .join(" ");
}
