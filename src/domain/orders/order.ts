import { compareText } from "@/domain/text";

export type OrderStatus = "paid" | "unpaid" | "cancelled";

/** A shopper's order. Amounts are minor units of `currency`, and null means that the source gave no value. */
export interface Order {
  /** The order's id on the platform. Every order has an id, a name or both. */
  externalId: string | null;
  /** The name that the shop shows for the order, such as "#1001". */
  name: string | null;
  placedAt: Date;
  /** A refunded order counts as paid, and a voided order as cancelled. */
  status: OrderStatus;
  test: boolean;
  /** `customerId` and `customerEmail` are only compared, never shown, so they can hold keyed hashes. */
  customerId: string | null;
  customerEmail: string | null;
  referred: boolean | null;
  referredAt: Date | null;
  currency: string;
  /** The goods after discounts and before shipping. Includes the tax on goods if `taxesIncluded` is set. */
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

/**
 * Makes a sort key by zero-padding each run of digits, so that 9 sorts before 10 without converting an id to
 * a number.
 */
function numerically(id: string | null): string {
  return (id ?? "").replace(/\d+/g, (digits) => digits.padStart(40, "0"));
}

/** Compares orders by the time placed, then by id. */
export function compareOrders(a: Order, b: Order): number {
  return (
    a.placedAt.getTime() - b.placedAt.getTime() ||
    compareText(numerically(a.externalId ?? a.name), numerically(b.externalId ?? b.name)) ||
    compareText(`${a.externalId} ${a.name}`, `${b.externalId} ${b.name}`)
  );
}

/**
 * Serialises an order as one line of text. Two lines are equal exactly when all their `Order` fields are
 * equal. Any other properties are left out.
 */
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

/** Returns only the `Order` fields of a database row or an order copy. */
export function pickOrderFields(order: Order): Order {
  return deserializeOrder(serializeOrder(order));
}

/**
 * Adds "#" to a name that is only digits, because one export calls an order 1002 and another calls it #1002.
 */
export function canonicalOrderName(name: string): string {
  return /^\d+$/.test(name) ? `#${name}` : name;
}
