import { compareOrders, type Order } from "./order";

/**
 * Tells whose an order is: the platform id, else the id that its e-mail address is linked to, else the address.
 * An address seen with two ids belongs to the id of the earlier order, and the two ids stay two customers.
 * Show it every order before asking.
 */
export class CustomerMatcher {
  private readonly earliestLink = new Map<string, Order>();

  see(order: Order): void {
    if (order.customerId === null || order.customerEmail === null) return;
    const known = this.earliestLink.get(order.customerEmail);
    if (!known || compareOrders(order, known) < 0) this.earliestLink.set(order.customerEmail, order);
  }

  customerOf({ customerId, customerEmail }: Pick<Order, "customerId" | "customerEmail">): string | null {
    if (customerId !== null || customerEmail === null) return customerId;
    return this.earliestLink.get(customerEmail)?.customerId ?? customerEmail;
  }
}
