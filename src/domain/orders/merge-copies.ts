import { compareText } from "@/domain/text";
import { type Order, serializeOrder } from "./order";

/** One sighting of an order. */
export interface OrderCopy extends Order {
  /** When the order last changed, if the source says. */
  updatedAt: Date | null;
  /** When the source took this copy: for a file, when it was saved. */
  seenAt: Date;
  /** The source has no payment status, and was taken to mean paid. */
  statusAssumed: boolean;
}

const STAGE = { unpaid: 0, paid: 1, cancelled: 2 };

/** An order is paid, refunded and cancelled, but does not go back. Of two copies, the further one is newer. */
function byProgress(a: OrderCopy, b: OrderCopy): number {
  const refunded = (copy: OrderCopy) => copy.refundedTotal || (copy.refundedGoods ?? 0n);
  return STAGE[a.status] - STAGE[b.status] || Number(refunded(a) - refunded(b));
}

function byTime(a: OrderCopy, b: OrderCopy): number {
  return (a.updatedAt ?? a.seenAt).getTime() - (b.updatedAt ?? b.seenAt).getTime();
}

// The last resort is arbitrary but the same every time, which arrival would not be.
function byContent(a: OrderCopy, b: OrderCopy): number {
  return compareText(serializeOrder(a), serializeOrder(b));
}

/** Copies that say when they changed are ordered by that. A file's date proves less, so there progress decides first. */
function oldestFirst(copies: readonly OrderCopy[]): OrderCopy[] {
  const dated = copies
    .filter((copy) => copy.updatedAt)
    .sort(
      (a, b) =>
        byTime(a, b) || byProgress(a, b) || a.seenAt.getTime() - b.seenAt.getTime() || byContent(a, b),
    );
  const contenders = [...dated.splice(-1), ...copies.filter((copy) => !copy.updatedAt)];
  return [...dated, ...contenders.sort((a, b) => byProgress(a, b) || byTime(a, b) || byContent(a, b))];
}

/** A copy that is silent on payment is as far along as the newest one that is not. */
function withKnownProgress(copies: readonly OrderCopy[]): OrderCopy[] {
  const known = oldestFirst(copies.filter(({ statusAssumed }) => !statusAssumed)).at(-1);
  return copies.map((copy) => {
    if (!known || !copy.statusAssumed) return copy;
    const { refundedTotal, refundedGoods } = copy.refundedTotal > known.refundedTotal ? copy : known;
    return { ...copy, status: known.status, refundedTotal, refundedGoods };
  });
}

/**
 * The order that a set of copies describes, whatever sequence they came in.
 * The newest copy stands, and older ones supply the ids, the referral and the subtotal that it does not state.
 */
export function mergeCopies(copies: readonly OrderCopy[]): Order {
  const history = oldestFirst(withKnownProgress(copies));
  const newest = history.at(-1);
  if (!newest) throw new Error("An order needs at least one copy");
  const lastStated = <Fact extends keyof Order>(fact: Fact): Order[Fact] =>
    (history.findLast((copy) => copy[fact] !== null) ?? newest)[fact];
  const { subtotal, total, tax, goodsTax, taxesIncluded } =
    history.findLast((copy) => copy.subtotal !== null && copy.currency === newest.currency) ?? newest;
  return {
    ...newest,
    subtotal,
    total,
    tax,
    goodsTax,
    taxesIncluded,
    externalId: lastStated("externalId"),
    name: lastStated("name"),
    customerId: lastStated("customerId"),
    customerEmail: lastStated("customerEmail"),
    referred: lastStated("referred"),
    referredAt: lastStated("referredAt"),
    test: history.some((copy) => copy.test),
  };
}
