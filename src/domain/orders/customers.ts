import { compareOrders, type Order } from "./order";

/**
 * Identifies an order's customer: by platform id, else by the id linked to the order's e-mail address, else
 * by the address. An address seen with two ids is linked to the id of the earlier order, and the two ids
 * remain two customers. Pass every order to `see` before calling `customerOf`.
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
