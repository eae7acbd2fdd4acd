import { compareText } from "@/domain/text";

export type OrderStatus = "paid" | "unpaid" | "cancelled";

/** What a source says about a shopper's order. Amounts are minor units of `currency`; null is "not stated". */
export interface Order {
  /** The platform's id. An order has this, a name, or both. */
  externalId: string | null;
  /** What the shop calls it, such as "#1001". */
  name: string | null;
  placedAt: Date;
  /** A refunded order is paid, and a voided one is cancelled. */
  status: OrderStatus;
  test: boolean;
  /** Compared and never shown, so keyed hashes serve as well as the values. */
  customerId: string | null;
  customerEmail: string | null;
  referred: boolean | null;
  referredAt: Date | null;
  currency: string;
  /** After discounts, before shipping. It holds the tax on goods where `taxesIncluded`. */
  subtotal: bigint | null;
  total: bigint | null;
  taxesIncluded: boolean;
  tax: bigint;
  goodsTax: bigint | null;
  refundedTotal: bigint;
  /** The refunded goods, without their tax. */
  refundedGoods: bigint | null;
}

export function orderLabel({ name, externalId }: Pick<Order, "name" | "externalId">): string {
  return name ?? externalId ?? "";
}

/** Pads each run of digits, so that 9 sorts before 10 and no id passes through a number. */
function numerically(id: string | null): string {
  return (id ?? "").replace(/\d+/g, (digits) => digits.padStart(40, "0"));
}

/** By time placed, then by id. */
export function compareOrders(a: Order, b: Order): number {
  return (
    a.placedAt.getTime() - b.placedAt.getTime() ||
    compareText(numerically(a.externalId ?? a.name), numerically(b.externalId ?? b.name)) ||
    compareText(`${a.externalId} ${a.name}`, `${b.externalId} ${b.name}`)
  );
}

/** The order as one line of text, equal exactly when every fact is. Other properties are left out. */
export function serializeOrder(order: Order): string {
  return JSON.stringify([
    order.externalId,
    order.name,
    order.placedAt.getTime(),
    order.status,
    order.test,
    order.customerId,
    order.customerEmail,
    order.referred,
    order.referredAt?.getTime() ?? null,
    order.currency,
    order.subtotal?.toString() ?? null,
    order.total?.toString() ?? null,
    order.taxesIncluded,
    order.tax.toString(),
    order.goodsTax?.toString() ?? null,
    order.refundedTotal.toString(),
    order.refundedGoods?.toString() ?? null,
  ]);
}

export function deserializeOrder(line: string): Order {
  const facts = JSON.parse(line);
  const amount = (digits: string | null) => (digits === null ? null : BigInt(digits));
  return {
    externalId: facts[0],
    name: facts[1],
    placedAt: new Date(facts[2]),
    status: facts[3],
    test: facts[4],
    customerId: facts[5],
    customerEmail: facts[6],
    referred: facts[7],
    referredAt: facts[8] === null ? null : new Date(facts[8]),
    currency: facts[9],
    subtotal: amount(facts[10]),
    total: amount(facts[11]),
    taxesIncluded: facts[12],
    tax: BigInt(facts[13]),
    goodsTax: amount(facts[14]),
    refundedTotal: BigInt(facts[15]),
    refundedGoods: amount(facts[16]),
  };
}

/** The order's facts alone, out of a row or a copy that holds more. */
export function factsOfOrder(order: Order): Order {
  return deserializeOrder(serializeOrder(order));
}

/** One export calls an order 1002 and another #1002. */
export function canonicalName(name: string): string {
  return /^\d+$/.test(name) ? `#${name}` : name;
}
