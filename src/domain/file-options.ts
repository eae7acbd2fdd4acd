// Options for reading an uploaded file, shared by the forms, the commands and the file readers.
import { z } from "zod";
import { keysOf } from "./collections";
import { countField, currencyField, optionalText, requiredText } from "./fields";

export const MAX_TEXT_FILE_BYTES = 512 * 1024 * 1024;
export const MAX_WORKBOOK_BYTES = 20 * 1024 * 1024;

/** How a file writes its dates and decimals. */
export const fileLocaleSchema = z.object({
  dateOrder: z.enum(["day-first", "month-first"], "Choose day-first or month-first.").optional(),
  decimalMark: z.enum(["point", "comma"], "Choose point or comma.").optional(),
});

export type FileLocale = z.infer<typeof fileLocaleSchema>;

export const ORDER_COLUMNS = {
  id: "Order id",
  name: "Order name",
  placedAt: "Placed at",
  customerId: "Customer id",
  email: "Customer e-mail",
  subtotal: "Subtotal",
  total: "Total",
  currency: "Currency",
  status: "Payment status",
  orderStatus: "Order status",
  cancelled: "Cancelled",
  refunded: "Refunded amount",
  refundedGoods: "Refunded goods",
  shipping: "Shipping",
  tax: "Tax",
  goodsTax: "Tax on goods",
  taxesIncluded: "Taxes included",
  discount: "Discount amount",
  discountCode: "Discount code",
  referred: "Referred",
  referredAt: "Referred at",
  test: "Test order",
  updatedAt: "Updated at",
} as const;

export type OrderColumn = keyof typeof ORDER_COLUMNS;

/** How to tell which customers were referred, when the file has no column for that. */
const referralSchema = z.discriminatedUnion("rule", [
  z.object({ rule: z.literal("all") }),
  z.object({ rule: z.literal("unstated") }),
  z.object({ rule: z.literal("discount_code"), prefix: requiredText(100) }),
]);

export const orderFileOptionsSchema = fileLocaleSchema.extend({
  /**
   * Overrides for the guessed column mapping: a zero-based position, or null if the file lacks the column.
   */
  columns: z.partialRecord(z.enum(keysOf(ORDER_COLUMNS)), countField(0, 20_000).nullable()).optional(),
  sheet: optionalText(100).optional(),
  /** The currency of rows that do not state one. */
  currency: currencyField.optional(),
  referral: referralSchema.optional(),
});

export type OrderFileOptions = z.infer<typeof orderFileOptionsSchema>;

/** What the reader found at the top of a file, shown so that a person can correct the column mapping. */
export interface FileOutline {
  headers: string[];
  /** The first value in each column. */
  examples: string[];
  columns: Partial<Record<OrderColumn, number>>;
  sheets: string[];
  sheet: string | null;
}

/** A row of a file that could not be read, and why. */
export interface RejectedRow {
  /** The row number as a spreadsheet shows it. */
  row: number;
  column: string | null;
  cause: string;
}

export function describeRejection({ row, column, cause }: RejectedRow): string {
  return `Row ${row}${column ? `, column ${column}` : ""}: ${cause}`;
}

export function fileSizeProblem(bytes: number, isWorkbook: boolean): string | null {
  const limit = isWorkbook ? MAX_WORKBOOK_BYTES : MAX_TEXT_FILE_BYTES;
  if (bytes <= limit) return null;
  const advice = isWorkbook ? "Save it as CSV." : "Split it by date.";
  return `The file is larger than ${limit / 2 ** 20} MB, the limit for ${isWorkbook ? "XLSX" : "CSV and TSV"}. ${advice}`;
}
