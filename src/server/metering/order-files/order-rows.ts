import { Refusal } from "@/domain/errors";
import type { OrderColumn, OrderFileOptions } from "@/domain/file-options";
import { type Order, serializeOrder } from "@/domain/orders/order";
import { plural } from "@/domain/text";
import {
  cellText,
  currencyFromSignOrCode,
  currencyOfAmountCell,
  quoteCell,
  type RowCells,
  readDate,
} from "@/server/platform/files";
import type { HeaderHints } from "./header-hints";
import { readAmounts } from "./read-amounts";
import { readCustomer, readOrderIdAndName } from "./read-identity";
import { isPlaceholder, readFlag, statusOf } from "./read-keywords";
import { contentDigest, SeenOrders } from "./seen-orders";

type Cells = RowCells<OrderColumn>;

export interface FileOrder extends Order {
  row: number;
  updatedAt: Date | null;
  statusAssumed: boolean;
}

const WARNINGS = {
  repeated: (count: number) =>
    `An order is repeated with the same amounts on ${plural(count, "row")}, and counted once. If those are the amounts of single items, use a file with each order's subtotal.`,
  shortYear: (count: number) =>
    `The year has two digits on ${plural(count, "order")}. It is read from the end of the date, never the start.`,
  idRounded: (count: number) =>
    `A spreadsheet has rounded the id of ${plural(count, "order")}. The order name is used instead.`,
  totalUsed: (count: number) =>
    `No subtotal is stated for ${plural(count, "order")}. The total is used, and may hold shipping and tax.`,
  discountTakenOff: (count: number) =>
    `The subtotal of ${plural(count, "order")} was stated before discounts. The discount is taken off.`,
  unattributed: (count: number) =>
    `No customer is named on ${plural(count, "order")}. An unattributed order is not charged.`,
  currencyAssumed: (count: number, currency: string) =>
    `No currency is stated for ${plural(count, "order")}. ${currency} is assumed.`,
};

// These flags are stored in the two lowest bits of a seen order's `content`, below the digest of its values.
const [HAS_ID, CANCELLED] = [1, 2];

type WarningKind = keyof typeof WARNINGS;

/** Turns the rows of one file into orders. An order that appears on several rows is returned once. */
export class OrderRowParser {
  private readonly seen = new SeenOrders();
  private anyReferred = false;
  private readonly notes = new Map<WarningKind, number>();

  constructor(
    private readonly options: OrderFileOptions,
    private readonly hints: HeaderHints,
    /** The currency that is assumed, with a warning, if neither the file nor the options name one. */
    private readonly defaultCurrency: string,
  ) {}

  /**
   * Returns the order on a row. Returns undefined if the row has no amount, as a line item has none, or
   * repeats an earlier order.
   */
  read(cells: Cells): FileOrder | undefined {
    const { externalId, name, idRounded } = readOrderIdAndName(cells);
    const row = cells.row.number;
    const groupKey = name === null ? `id ${externalId}` : `name ${name}`;
    if (!cells.get("subtotal") && !cells.get("total")) {
      const seen = this.seen.get(groupKey);
      if (!seen) this.seen.set(groupKey, { row: -row, content: 0 });
      else if (seen.row > 0 && !(seen.content & CANCELLED) && statusOf(cells.get("status")) === "cancelled") {
        cells.refuse("status", `This row cancels the order, and row ${seen.row} does not.`);
      }
      return undefined;
    }

    const statedCurrency = this.currencyOf(cells);
    const currency = statedCurrency ?? this.defaultCurrency;
    const { discountTakenOff, ...amounts } = readAmounts(cells, currency, this.hints);
    const test = cells.get("test");
    const order: FileOrder = {
      row,
      externalId,
      name,
      currency,
      placedAt: readDate(cells.require("placedAt"), cells.spelling),
      updatedAt: optionalDate(cells, "updatedAt"),
      referredAt: optionalDate(cells, "referredAt"),
      referred: this.referredOf(cells),
      statusAssumed: !cells.has("status") && amounts.status === "paid",
      test: test !== undefined && readFlag(test),
      ...readCustomer(cells),
      ...amounts,
    };
    if (this.isRepeat(cells, order)) {
      this.count({ repeated: true });
      return undefined;
    }
    this.anyReferred ||= Boolean(order.referred || order.referredAt);
    this.count({
      shortYear: /^\d\d([-/.])\d\d\1\d\d\b(?![-/.])/.test(cellText(cells.get("placedAt"))),
      idRounded,
      discountTakenOff,
      totalUsed: order.subtotal === null,
      unattributed: order.customerId === null && order.customerEmail === null,
      currencyAssumed: !statedCurrency,
    });
    return order;
  }

  /** Returns the first row of each order that has no amount on any of its rows. */
  rowsWithoutAmount(): number[] {
    return [...this.seen.unfinishedRows()].sort((a, b) => a - b);
  }

  warnings(): string[] {
    const notes = [...this.notes].map(([note, count]) => WARNINGS[note](count, this.defaultCurrency));
    if (this.anyReferred || this.options.referral?.rule === "unstated") return notes;
    return [
      ...notes,
      "No order in the file is marked as referred. A column for referrals overrules any other choice, even where it is blank.",
    ];
  }

  private count(notes: Partial<Record<WarningKind, boolean>>): void {
    for (const [note, applies] of Object.entries(notes) as [WarningKind, boolean][]) {
      if (applies) this.notes.set(note, (this.notes.get(note) ?? 0) + 1);
    }
  }

  private currencyOf(cells: Cells): string | undefined {
    const cell = cells.get("currency");
    if (cell === undefined)
      return (
        currencyOfAmountCell(cells.get("subtotal") ?? cells.get("total")) ??
        this.hints.currency ??
        this.options.currency
      );
    return (
      currencyFromSignOrCode(cellText(cell).replace(/\.$/, "")) ??
      cells.refuse("currency", `${quoteCell(cell)} is not a currency code such as USD.`)
    );
  }

  private referredOf(cells: Cells): boolean | null {
    if (cells.has("referred") || cells.has("referredAt")) {
      const cell = cells.get("referred");
      return cell === undefined || isPlaceholder(cell) ? null : readFlag(cell);
    }
    const { referral } = this.options;
    if (!referral)
      throw new Refusal("invalid", "The file does not say which customers were referred.", "referral");
    if (referral.rule !== "discount_code") return referral.rule === "all" || null;
    if (!cells.has("discountCode"))
      throw new Refusal("invalid", "No column was recognised for the discount code.", "columns");
    const codes = cellText(cells.get("discountCode"))
      .toLowerCase()
      .split(/\s*[,;]\s*/);
    return codes.some((code) => code.startsWith(referral.prefix.toLowerCase()));
  }

  /**
   * Whether an earlier row holds the same order. Two rows are the same order if they share an id, or if they
   * share a name and do not have different ids. The row is rejected if its values differ from the earlier
   * row's.
   */
  private isRepeat(cells: Cells, order: FileOrder): boolean {
    const hasId = order.externalId === null ? 0 : HAS_ID;
    const marks = hasId | (order.status === "cancelled" ? CANCELLED : 0);
    const content = (contentDigest(serializeOrder({ ...order, externalId: null, name: null })) << 2) | marks;
    const keys = [order.externalId && `id ${order.externalId}`, order.name && `name ${order.name}`];
    const [byId, byName] = keys.map((key) => (key ? this.seen.get(key) : undefined));
    const earlier = [byId, byName && !(byName.content & hasId) ? byName : undefined].find(
      (seen) => seen && seen.row > 0,
    );
    if (!earlier) {
      for (const key of keys) if (key) this.seen.set(key, { row: order.row, content });
      return false;
    }
    if (earlier.content >> 2 === content >> 2) return true;
    return cells.refuse(
      earlier === byId ? "id" : "name",
      `The same order is on row ${earlier.row}, with other values.`,
    );
  }
}

function optionalDate(cells: Cells, field: OrderColumn): Date | null {
  const cell = cells.get(field);
  return cell === undefined || isPlaceholder(cell) ? null : readDate(cell, cells.spelling);
}
