import type { Order } from "@/domain/orders/order";
import { type Keys, keyedHash } from "@/server/platform/keys";

type Customer = Pick<Order, "customerId" | "customerEmail">;

/**
 * Hashes a shopper's id and e-mail address, which are stored with orders in no other form. The hashes differ
 * for each merchant, so that a shopper cannot be followed across shops.
 */
export function hashCustomer(
  keys: Keys,
  merchantId: string,
  { customerId, customerEmail }: Customer,
): Customer {
  const hash = (kind: string, value: string | null) =>
    value && keyedHash(keys.customers, `${merchantId} ${kind} ${value}`);
  return { customerId: hash("id", customerId), customerEmail: hash("email", customerEmail) };
}

/**
 * Shortens a customer's hash to a label that is long enough to tell one merchant's customers apart on screen.
 */
export function pseudonymOf(hash: string): string {
  return Buffer.from(hash, "base64url").toString("hex", 0, 4);
}
