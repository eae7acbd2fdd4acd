import type { Order } from "@/domain/orders/order";
import { type Keys, keyedHash } from "@/server/platform/keys";

type Customer = Pick<Order, "customerId" | "customerEmail">;

/** The only form in which a shopper is stored. It differs by merchant, so that no shopper can be followed across shops. */
export function hashCustomer(
  keys: Keys,
  merchantId: string,
  { customerId, customerEmail }: Customer,
): Customer {
  const hash = (kind: string, value: string | null) =>
    value && keyedHash(keys.customers, `${merchantId} ${kind} ${value}`);
  return { customerId: hash("id", customerId), customerEmail: hash("email", customerEmail) };
}

/** Enough of a hash to tell a merchant's customers apart on screen. */
export function pseudonymOf(hash: string): string {
  return Buffer.from(hash, "base64url").toString("hex", 0, 4);
}
