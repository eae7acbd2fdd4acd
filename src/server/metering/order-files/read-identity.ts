// Reads what identifies an order and its customer.

import Big from "big.js";
import type { OrderColumn } from "@/domain/file-options";
import { canonicalOrderName, type Order } from "@/domain/orders/order";
import { type Cell, cellText, InvalidCellError, quoteCell, type RowCells } from "@/server/platform/files";
import { bareId } from "@/shopify/ids";
import { isPlaceholder } from "./read-keywords";

type Cells = RowCells<OrderColumn>;

/** Stands for an id that is unusable because a spreadsheet has rounded away its last digits. */
const ROUNDED = Symbol("rounded");
const SPREADSHEET_DIGITS = 15;

function readId(cell: Cell | undefined): string | typeof ROUNDED | null {
  if (cell === undefined || isPlaceholder(cell)) return null;
  if (cell instanceof Date) throw new InvalidCellError("A spreadsheet has turned this id into a date.");
  const text = cellText(cell);
  if (text.length > 200) throw new InvalidCellError(`${quoteCell(cell)} is too long for an id.`);
  if (typeof cell !== "string") {
    const digits = /^\d+(\.\d+)?(e\+?\d\d?)?$/i.test(text) ? new Big(text).toFixed() : text;
    return digits.length > SPREADSHEET_DIGITS ? ROUNDED : digits;
  }

  const [, fraction = "", exponent] =
    /^\d(?:[.,](\d+))?e\+(\d\d?)$/i.exec(text) ?? /^\d[.,](\d+)e(\d\d?)$/i.exec(text) ?? [];
  if (exponent)
    return fraction.length < Number(exponent) ? ROUNDED : new Big(text.replace(",", ".")).toFixed();
  const id = bareId(text.replace(/^'/, ""));
  // Undo the number formatting that saving a file can add: 0042 and 42.0 mean 42, and 1,042 means 1042.
  if (/^\d+([.,]0{1,2})?$/.test(id)) return id.replace(/[.,]0+$/, "").replace(/^0+(?=\d)/, "");
  return (/^[1-9]\d{0,2}(,\d{3})+$/.test(id) ? id.replaceAll(",", "") : id) || null;
}

function refuseRounded(cells: Cells, field: OrderColumn, fallback: string): never {
  const value = quoteCell(cells.require(field));
  cells.refuse(
    field,
    `A spreadsheet has rounded this id to ${value}, and there is no ${fallback} to fall back on. Use the file as it was exported.`,
  );
}

/** Reads an order's id and name. The row is rejected if it has no usable id or name. */
export function readOrderIdAndName(
  cells: Cells,
): Pick<Order, "externalId" | "name"> & { idRounded: boolean } {
  const id = readId(cells.get("id"));
  const name = readId(cells.get("name"));
  const usableName = name === ROUNDED || name === null ? null : canonicalOrderName(name);
  if (id === ROUNDED || id === null) {
    if (usableName) return { externalId: null, name: usableName, idRounded: id === ROUNDED };
    if (id === ROUNDED) refuseRounded(cells, "id", "order name");
    if (name === ROUNDED) refuseRounded(cells, "name", "order id");
    cells.refuse(cells.has("id") ? "id" : "name", "The row has no order id or name.");
  }
  // A value such as "#1001" is an order name even in the id column, and must match that order in Shopify's
  // export.
  if (id.startsWith("#") && !usableName) return { externalId: null, name: id, idRounded: false };
  return { externalId: id, name: usableName, idRounded: false };
}

function readEmail(cell: Cell | undefined): string | null {
  if (cell === undefined || isPlaceholder(cell)) return null;
  const text = cellText(cell).toLowerCase();
  const address = /<([^<>]+)>$/.exec(text)?.[1] ?? text.replace(/^mailto:/, "");
  if (!/^[^\s@]+@[^\s@]+$/.test(address)) throw new InvalidCellError("This is not one e-mail address.");
  return address;
}

export function readCustomer(cells: Cells): Pick<Order, "customerId" | "customerEmail"> {
  const customerEmail = readEmail(cells.get("email"));
  const id = readId(cells.get("customerId"));
  if (id === ROUNDED && !customerEmail) refuseRounded(cells, "customerId", "e-mail address");
  // Guests all share a placeholder id such as 0, which must not make them one customer.
  if (id === ROUNDED || id === null || /^(0|guest|anonymous|no customer)$/i.test(id))
    return { customerId: null, customerEmail };
  if (id.includes("@")) return { customerId: null, customerEmail: customerEmail ?? readEmail(id) };
  // An id with a space in it is a person's name, so its case is ignored.
  return { customerId: id.includes(" ") ? id.toLowerCase() : id, customerEmail };
}
