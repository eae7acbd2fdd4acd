import { getHeapStatistics } from "node:v8";
import { Refusal } from "@/domain/errors";
import { CustomerMatcher } from "@/domain/orders/customers";
import { deserializeOrder, type Order, serializeOrder } from "@/domain/orders/order";

const PAGE_BYTES = 4 * 1024 * 1024;
const HEADER_BYTES = 10;
const MAX_CUSTOMERS = 16_000_000;
const NONE = -1;

/**
 * Holds a file's orders as text outside the JavaScript heap, and returns them grouped by customer. Each
 * record points to the previous record with the same customer id or e-mail address, so the heap holds only
 * one position for each customer.
 */
export class OrderSpool {
  private readonly pages: Buffer[] = [];
  private used = PAGE_BYTES;
  private readonly matcher = new CustomerMatcher();
  private readonly lastById = new Map<string, number>();
  private readonly lastByEmail = new Map<string, number>();
  private lastUnattributed = NONE;

  add(order: Order): void {
    this.matcher.see(order);
    const key = order.customerId ?? order.customerEmail;
    if (key === null) {
      this.lastUnattributed = this.append(order, this.lastUnattributed);
      return;
    }
    const chains = order.customerId === null ? this.lastByEmail : this.lastById;
    chains.set(key, this.append(order, chains.get(key) ?? NONE));
  }

  /**
   * Yields each customer with all their orders. Each unattributed order is yielded separately, with a null
   * customer.
   */
  *byCustomer(): Generator<[customer: string | null, orders: Order[]]> {
    const linked = new Map<string, number[]>();
    for (const [customerEmail, last] of this.lastByEmail) {
      const customer = this.matcher.customerOf({ customerId: null, customerEmail }) ?? customerEmail;
      if (customer === customerEmail) yield [customer, [...this.chain(last)]];
      else linked.set(customer, [...(linked.get(customer) ?? []), last]);
    }
    for (const [id, last] of this.lastById) {
      yield [id, [last, ...(linked.get(id) ?? [])].flatMap((end) => [...this.chain(end)])];
    }
    for (const order of this.chain(this.lastUnattributed)) yield [null, [order]];
  }

  private append(order: Order, previous: number): number {
    const text = serializeOrder(order);
    const length = Buffer.byteLength(text);
    let page = this.pages.at(-1);
    if (!page || this.used + HEADER_BYTES + length > PAGE_BYTES) {
      this.checkMemory();
      page = Buffer.allocUnsafe(PAGE_BYTES);
      this.pages.push(page);
      this.used = 0;
    }
    const offset = this.used;
    page.writeIntLE(previous, offset, 6);
    page.writeUInt32LE(length, offset + 6);
    this.used += HEADER_BYTES + page.write(text, offset + HEADER_BYTES);
    return (this.pages.length - 1) * PAGE_BYTES + offset;
  }

  private *chain(last: number): Generator<Order> {
    for (let position = last; position !== NONE; ) {
      const page = this.pages[Math.floor(position / PAGE_BYTES)];
      if (!page) throw new Error(`No spooled order at ${position}`);
      const offset = position % PAGE_BYTES;
      const start = offset + HEADER_BYTES;
      yield deserializeOrder(page.toString("utf8", start, start + page.readUInt32LE(offset + 6)));
      position = page.readIntLE(offset, 6);
    }
  }

  /** Refuses the file before the heap fills up, which would crash the process, possibly the web server. */
  private checkMemory(): void {
    const heap = getHeapStatistics();
    if (
      heap.used_heap_size > heap.heap_size_limit * 0.8 ||
      this.lastById.size + this.lastByEmail.size > MAX_CUSTOMERS
    ) {
      throw new Refusal(
        "too_large",
        "The file has more customers than fit in memory. Import it for a merchant instead.",
      );
    }
  }
}
