// Reads an order's amounts and payment status from a row.
import { decimalsOf } from "@/domain/currency";
import type { OrderColumn } from "@/domain/file-options";
import type { Order } from "@/domain/orders/order";
import { cellText, quoteCell, type RowCells, readAmount, readDate } from "@/server/platform/files";
import type { HeaderHints } from "./header-hints";
import { flagOf, isPlaceholder, readFlag, readStatus, type StatedStatus, statusOf } from "./read-keywords";

type Cells = RowCells<OrderColumn>;
type Amounts = Pick<
  Order,
  "status" | "subtotal" | "total" | "tax" | "goodsTax" | "taxesIncluded" | "refundedTotal" | "refundedGoods"
>;

interface OrderTotals {
  subtotal: bigint;
  total: bigint;
  shipping: bigint;
  tax: bigint;
}

/**
 * Whether the amounts show that the subtotal includes tax, because the total is too small for tax to have
 * been added on top. Shopify's export has no column that says so.
 */
function isTaxInSubtotal({ subtotal, total, shipping, tax }: OrderTotals, discount: bigint): boolean {
  const shippingWasWaived = shipping > 0n && discount >= shipping && total === subtotal + tax;
  return (
    tax > 0n &&
    !shippingWasWaived &&
    (total === subtotal + shipping || (total >= subtotal && total < subtotal + tax))
  );
}

/**
 * Whether the amounts show that the subtotal is stated before discounts, as some systems do. This is true
 * only if the total cannot be explained in another way.
 */
function isSubtotalBeforeDiscount(
  { subtotal, total, shipping, tax }: OrderTotals,
  discount: bigint,
): boolean {
  if (discount === 0n || discount > subtotal || discount === shipping) return false;
  return (
    [tax, 0n].some((added) => total === subtotal - discount + shipping + added) &&
    total !== subtotal + shipping
  );
}

function isCancelled(cells: Cells): boolean {
  if (statusOf(cells.get("orderStatus")) === "cancelled") return true;
  const cell = cells.get("cancelled");
  if (cell === undefined || isPlaceholder(cell)) return false;

  return flagOf(cell) ?? Boolean(readDate(cell, cells.spelling));
}

function statedStatus(cells: Cells, paid: bigint): StatedStatus {
  if (isCancelled(cells)) return "cancelled";
  if (!cells.has("status") || (paid === 0n && !cells.get("status"))) return "paid";
  return readStatus(cells.require("status"));
}

export function readAmounts(
  cells: Cells,
  currency: string,
  hints: HeaderHints,
): Amounts & { discountTakenOff: boolean } {
  const signed = (field: OrderColumn) => {
    const cell = cells.get(field);
    const optional = field !== "subtotal" && field !== "total";
    if (cell === undefined || (optional && isPlaceholder(cell))) return null;
    const minor = readAmount(cell, cells.spelling, currency);
    const perUnit = hints.inMinorUnits.has(field) ? 10n ** BigInt(decimalsOf(currency)) : 1n;
    return minor % perUnit === 0n
      ? minor / perUnit
      : cells.refuse(field, `${quoteCell(cell)} is not a whole number of cents.`);
  };
  const amount = (field: OrderColumn) => {
    const value = signed(field);
    return value !== null && value < 0n
      ? cells.refuse(field, `${quoteCell(cells.require(field))} is negative.`)
      : value;
  };
  // Files write refunds and discounts with either sign, so the sign is ignored.
  const deduction = (field: OrderColumn) => {
    const value = signed(field);
    return value !== null && value < 0n ? -value : value;
  };

  const stated = amount("subtotal");
  const total = amount("total");
  const shipping = amount("shipping") ?? 0n;
  const goodsTax = amount("goodsTax");
  const tax = amount("tax") ?? goodsTax ?? 0n;
  const discount = deduction("discount") ?? 0n;
  const sums = stated !== null && total !== null ? { subtotal: stated, total, shipping, tax } : null;
  const discountTakenOff = sums !== null && !hints.subtotalIsNet && isSubtotalBeforeDiscount(sums, discount);
  if (discountTakenOff) sums.subtotal -= discount;
  const subtotal = sums?.subtotal ?? stated;

  const includedFlag = cells.get("taxesIncluded");
  const taxesIncluded =
    includedFlag === undefined
      ? (hints.taxesIncluded ?? (sums !== null && isTaxInSubtotal(sums, discount)))
      : readFlag(includedFlag);

  const paid = total ?? subtotal ?? 0n;
  const status = statedStatus(cells, paid);
  const refundedGoods = deduction("refundedGoods");
  const refunded = deduction("refunded");
  if (cellText(cells.get("refunded")) === "1" && status !== "partly_refunded" && paid !== refunded) {
    cells.refuse("refunded", '"1" could be a yes or an amount. Write the amount with its decimals.');
  }
  if (status === "partly_refunded" && !refunded && refundedGoods === null) {
    cells.refuse("status", "The order is partly refunded, but the file does not say by how much.");
  }

  return {
    status: status === "unpaid" || status === "cancelled" ? status : "paid",
    subtotal,
    total,
    tax,
    goodsTax,
    taxesIncluded,
    refundedTotal: refunded || (status === "refunded" ? paid : 0n),
    refundedGoods,
    discountTakenOff,
  };
}
