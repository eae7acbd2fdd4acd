import { keysOf } from "@/domain/collections";
import { Refusal } from "@/domain/errors";
import { ORDER_COLUMNS, type OrderColumn, type OrderFileOptions } from "@/domain/file-options";
import { type ColumnIndexes, cellKeyword, columnMatcher, columnName } from "@/server/platform/files";
import { ORDERS_EXPORT_IDENTIFYING_HEADERS, ORDERS_EXPORT_HEADERS as SHOPIFY } from "@/shopify/orders-export";

export type OrderColumns = ColumnIndexes<OrderColumn>;

const matchColumns = columnMatcher<OrderColumn>({
  id: `order id, ${SHOPIFY.id}, transaction id, purchase id, bestell id`,
  name: `order name, order number, order no, order nr, order num, order, order ref, order reference, number, invoice number, bestellnummer, numero de commande, numero de pedido, ${SHOPIFY.name}`,
  placedAt: `placed at, ${SHOPIFY.placedAt}, order date, date placed, ordered at, purchase date, date created gmt, date created, created, placed, processed at, date, date time, timestamp, day, bestelldatum, datum, fecha`,
  customerId:
    "customer id, customer number, customer no, client id, user id, buyer id, shopper id, customer, client, kundennummer, kunde",
  email: `customer email, ${SHOPIFY.email}, email address, customer email address, billing email, buyer email, contact email, mail`,
  subtotal: `${SHOPIFY.subtotal}, subtotal price, order subtotal, subtotal amount, order subtotal amount, net sales, net amount, zwischensumme, sous total`,
  total: `${SHOPIFY.total}, total price, order total, total amount, order total amount, grand total, amount, order value, gesamtbetrag, gesamt, betrag, montant, importe`,
  currency: `${SHOPIFY.currency}, currency code, shop currency, order currency, wahrung, devise, moneda`,
  status: `${SHOPIFY.status}, payment status, status, order status`,
  orderStatus: "order status, status",
  cancelled: `${SHOPIFY.cancelled}, canceled at, cancelled, canceled, is cancelled`,
  refunded: `${SHOPIFY.refunded}, refunded, refund, refunds, total refunded, refunded total, amount refunded, refund amount`,
  refundedGoods: "refunded goods, refunded subtotal",
  shipping: `${SHOPIFY.shipping}, shipping amount, shipping total, total shipping, shipping cost, versand`,
  tax: `${SHOPIFY.tax}, tax, total tax, tax amount, tax total, vat, mwst`,
  goodsTax: "goods tax, tax on goods, subtotal tax",
  taxesIncluded: "taxes included, tax included, prices include tax",
  discount: "discount amount, discount, discounts, total discounts, discount total",
  discountCode: `${SHOPIFY.discountCode}, discount codes, coupon code, coupon, promo code`,
  referred: "referred, is referred, referral",
  referredAt: "referred at, referral date",
  test: "test, is test, test order",
  updatedAt: "updated at, date modified gmt, date modified, last modified",
});

export function countKnownColumns(headers: readonly string[]): number {
  return Object.keys(matchColumns(headers)).length;
}

export function isShopifyExport(headers: readonly string[]): boolean {
  const keywords = headers.map(cellKeyword);
  return ORDERS_EXPORT_IDENTIFYING_HEADERS.every((mark) => keywords.includes(cellKeyword(mark)));
}

/** Guesses which column holds each field from the headers, and then applies a person's corrections. */
export function mapColumns(
  headers: readonly string[],
  examples: readonly string[],
  corrections: OrderFileOptions["columns"] = {},
): OrderColumns {
  const guessed = matchColumns(headers);
  const keywords = headers.map(cellKeyword);
  const holdsNames = (column: number | undefined, ...headed: string[]) =>
    column !== undefined && headed.includes(keywords[column] ?? "") && !/[\d@]/.test(examples[column] ?? "");
  // A column called "Name" or "Customer" often holds the shopper's name, which identifies neither an order
  // nor a customer.
  if (!isShopifyExport(headers) && holdsNames(guessed.name, "name")) delete guessed.name;
  if (guessed.email !== undefined && holdsNames(guessed.customerId, "customer", "client", "kunde"))
    delete guessed.customerId;

  const chosen = Object.values(corrections);
  const columns: OrderColumns = {};
  for (const field of keysOf(ORDER_COLUMNS)) {
    const guess = chosen.includes(guessed[field] ?? -1) ? undefined : guessed[field];
    const column = corrections[field] === undefined ? guess : corrections[field];
    if (column !== undefined && column !== null && column < headers.length) columns[field] = column;
  }
  return columns;
}

const REQUIRED_COLUMNS: [string, ...OrderColumn[]][] = [
  ["the order's id or name", "id", "name"],
  ["the date it was placed", "placedAt"],
  ["the customer's id or e-mail address", "customerId", "email"],
  ["the subtotal or total", "subtotal", "total"],
];

/** Refuses the file if a required field has no column. */
export function checkMapping(headers: string[], columns: OrderColumns): void {
  const missing = REQUIRED_COLUMNS.filter(([, ...fields]) =>
    fields.every((field) => columns[field] === undefined),
  );
  if (missing.length > 0) {
    const seen = headers.slice(0, 12).map((_, index) => columnName({ headers }, index));
    const wanted = new Intl.ListFormat("en-GB").format(missing.map(([what]) => what));
    const more = headers.length > seen.length ? ", …" : "";
    throw new Refusal(
      "invalid",
      `No column was recognised for ${wanted}. The header has: ${seen.join(", ")}${more}.`,
      "columns",
    );
  }
}

/**
 * Warns about each mapped column whose header appears more than once, because which of those columns to read
 * is a guess.
 */
export function duplicateHeaderWarnings(headers: string[], columns: OrderColumns): string[] {
  const keywords = headers.map(cellKeyword);
  return Object.values(columns)
    .filter(
      (column) => keywords[column] && keywords.filter((keyword) => keyword === keywords[column]).length > 1,
    )
    .map(
      (column) =>
        `Several columns are called ${columnName({ headers }, column)}. Column ${column + 1} is read.`,
    );
}
