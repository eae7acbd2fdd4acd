import { decimalsOf } from "@/domain/currency";
import { type Money, money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { addDays } from "@/domain/time";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { ORDERS_EXPORT_HEADERS as SHOPIFY } from "@/shopify/orders-export";
import type { Random } from "./random";

export const REFERRAL_PREFIX = "FRIEND";

export interface MadeUpOrder {
  number: number;
  shopper: number | null;
  placedAt: Date;
  referred: boolean;
  fate: "paid" | "paid_late" | "refunded" | "half_refunded" | "cancelled";
  subtotal: bigint;
}

export interface Trade {
  currency: string;
  orders: number;
  /** The value of a typical order, in dollars or a similar unit. */
  basket: number;
}

export function makeOrders(
  random: Random,
  { currency, orders, basket }: Trade,
  { start, end }: Period,
): MadeUpOrder[] {
  // The exponent skews the order times toward the present, as in a shop that grows.
  const times = Array.from(
    { length: orders },
    () => start.getTime() + random.fraction() ** 0.8 * (end.getTime() - start.getTime()),
  );
  const minorPerDollar = decimalsOf(currency) === 0 ? 150 : 100;
  let shoppers = 0;
  return times
    .sort((a, b) => a - b)
    .map((time, index) => {
      const isNew = shoppers === 0 || random.chance(0.5);
      const shopper = isNew ? ++shoppers : random.between(Math.max(1, shoppers - 25), shoppers);
      return {
        number: 1001 + index,
        shopper: random.chance(0.02) ? null : shopper,
        placedAt: new Date(time),
        referred: random.chance(isNew ? 0.5 : 0.04),
        fate: random.chance(0.84)
          ? "paid"
          : random.pick(["paid_late", "paid_late", "refunded", "half_refunded", "cancelled"]),
        subtotal: BigInt(Math.round(basket * minorPerDollar * (0.4 + 1.6 * random.fraction() ** 2))),
      };
    });
}

/** Returns an order's status on the day of an export. Payments and refunds take ten days to happen. */
function statusOn({ fate, placedAt }: MadeUpOrder, day: Date): string {
  const isSettled = addDays(placedAt, 10) < day;
  if (fate === "cancelled") return "voided";
  if (fate === "paid_late") return isSettled ? "paid" : "pending";
  if (fate === "paid" || !isSettled) return "paid";
  return fate === "refunded" ? "refunded" : "partially_refunded";
}

export interface Export {
  shopNumber: number;
  currency: string;
  day: Date;
  layout: "shopify" | "tax_included" | "totals_only";
}

export function exportOrders(
  orders: MadeUpOrder[],
  { shopNumber, currency, day, layout }: Export,
): AsyncIterable<Buffer> {
  const amount = (minor: bigint): Money => money(minor, currency);
  const shipping = 600n;
  const tax = ({ subtotal }: MadeUpOrder) =>
    layout === "tax_included" ? (subtotal * 19n) / 119n : (subtotal * 8n) / 100n;
  const total = (order: MadeUpOrder) =>
    order.subtotal + shipping + (layout === "tax_included" ? 0n : tax(order));
  const refunded = (order: MadeUpOrder) =>
    ({ refunded: total(order), partially_refunded: total(order) / 2n })[statusOn(order, day)] ?? 0n;

  const columns: CsvColumns<MadeUpOrder> = {
    [SHOPIFY.name]: ({ number }) => `#${number}`,
    [SHOPIFY.id]: ({ number }) => `55${shopNumber + 100}${String(number).padStart(8, "0")}`,
    [SHOPIFY.email]: ({ shopper }) => shopper && `shopper-${shopper}@demo.example`,
    [SHOPIFY.status]: (order) => statusOn(order, day),
    [SHOPIFY.placedAt]: ({ placedAt }) => placedAt,
    [SHOPIFY.currency]: () => currency,
    [SHOPIFY.subtotal]: ({ subtotal }) => (layout === "totals_only" ? null : amount(subtotal)),
    [SHOPIFY.shipping]: () => amount(shipping),
    [SHOPIFY.tax]: (order) => amount(tax(order)),
    [SHOPIFY.total]: (order) => amount(total(order)),
    [SHOPIFY.refunded]: (order) => amount(refunded(order)),
    [SHOPIFY.discountCode]: ({ referred, number }) => (referred ? `${REFERRAL_PREFIX}-${number}` : ""),
  };
  return writeCsv(columns, [orders]);
}

export const dollars = (orders: number, basket = 85): Trade => ({ currency: "USD", orders, basket });
