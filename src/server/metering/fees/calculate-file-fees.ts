import { setImmediate } from "node:timers/promises";
import { Refusal } from "@/domain/errors";
import type { FeeRequest } from "@/domain/fee-request";
import type { OrderFileOptions, RejectedRow } from "@/domain/file-options";
import { type OrderRow, toOrderRow } from "@/domain/invoices/order-row";
import { type PricedOrder, priceOrder, successFeeLines } from "@/domain/invoices/success-fees";
import { type Money, money } from "@/domain/money";
import type { FeeReason } from "@/domain/orders/fee-reason";
import { compareOrders } from "@/domain/orders/order";
import { rankCustomer } from "@/domain/orders/rank-orders";
import { contains } from "@/domain/periods";
import { percentOf } from "@/domain/rounding";
import { startOfDay } from "@/domain/time";
import { type OrderFile, openOrderFile } from "@/server/metering/order-files";
import type { FileSource } from "@/server/platform/files";
import { OrderSpool } from "./order-spool";

const DEFAULT_CURRENCY = "USD";
const MAX_LISTED_ORDERS = 20_000;
const ORDERS_BETWEEN_PAUSES = 5000;

export interface FileFees {
  currency: string;
  ordersRead: number;
  ordersCharged: number;
  base: Money;
  fee: Money;
  byReason: Partial<Record<FeeReason, number>>;
  /** The priced orders, or null if there are too many to list. */
  orders: OrderRow[] | null;
  rejections: RejectedRow[];
  warnings: string[];
}

function requireSingleCurrency(firstRowByCurrency: Map<string, number>, asked: string | undefined): string {
  const currency = asked ?? [...firstRowByCurrency.keys()][0] ?? DEFAULT_CURRENCY;
  for (const [other, row] of firstRowByCurrency) {
    if (other === currency) continue;
    throw new Refusal(
      "invalid",
      `Row ${row} is in ${other}, not ${currency}, and currencies are never added. To convert at stored exchange rates, import the file for a merchant.`,
    );
  }
  return currency;
}

function listOrders(priced: PricedOrder[], currency: string): OrderRow[] {
  const numbers = new Map<string, number>();
  const pseudonym = (customer: string) => {
    if (!numbers.has(customer)) numbers.set(customer, numbers.size + 1);
    return `C${numbers.get(customer)}`;
  };
  const oldestFirst = priced.sort((a, b) => compareOrders(a.order, b.order));
  return successFeeLines(oldestFirst, currency).orders.map((order) => toOrderRow(order, pseudonym));
}

/**
 * Opens a file for the fee calculator. There is no merchant whose referrals could be looked up, so every
 * customer counts as referred unless the file or the options say otherwise.
 */
export function openFeeFile(source: FileSource, options: OrderFileOptions): Promise<OrderFile> {
  return openOrderFile(
    source,
    { ...options, referral: options.referral ?? { rule: "all" } },
    DEFAULT_CURRENCY,
  );
}

/** Calculates the success fee on a file's orders by the same rules as an invoice. Nothing is stored. */
export async function calculateFileFees(
  file: OrderFile,
  request: FeeRequest,
  askedCurrency?: string,
): Promise<FileFees> {
  const spool = new OrderSpool();
  const firstRowByCurrency = new Map<string, number>();
  const {
    orders: ordersRead,
    rejections,
    warnings,
  } = await file.read((orders) => {
    for (const order of orders) {
      spool.add(order);
      if (!firstRowByCurrency.has(order.currency)) firstRowByCurrency.set(order.currency, order.row);
    }
  });
  const currency = requireSingleCurrency(firstRowByCurrency, askedCurrency);
  const range = {
    start: startOfDay(request.from ?? "1970-01-01"),
    end: startOfDay(request.to ?? "2200-01-01"),
  };

  const byReason: FileFees["byReason"] = {};
  const listed: PricedOrder[] = [];
  let base = 0n;
  let inRange = 0;
  for (const [customer, orders] of spool.byCustomer()) {
    for (const ranked of rankCustomer(customer, orders)) {
      if (!contains(range, ranked.order.placedAt)) continue;
      const priced = priceOrder(ranked, request, currency, () => undefined);
      byReason[priced.reason] = (byReason[priced.reason] ?? 0) + 1;
      base += priced.base?.minor ?? 0n;
      if (++inRange <= MAX_LISTED_ORDERS) listed.push(priced);
      // Yield to the event loop, so that the web server can answer other requests during a large file.
      if (inRange % ORDERS_BETWEEN_PAUSES === 0) await setImmediate();
    }
  }

  return {
    currency,
    ordersRead,
    ordersCharged: byReason.charged ?? 0,
    base: money(base, currency),
    fee: percentOf(money(base, currency), request.rate),
    byReason,
    orders: inRange <= MAX_LISTED_ORDERS ? listOrders(listed, currency) : null,
    rejections,
    warnings,
  };
}
