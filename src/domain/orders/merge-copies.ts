import { compareText } from "@/domain/text";
import { type Order, serializeOrder } from "./order";

/** One version of an order, as a webhook, the API or a file gave it. */
export interface OrderCopy extends Order {
  /** When the order last changed, if the source says. */
  updatedAt: Date | null;
  /** When the source made this copy. For a file, this is when the file was saved. */
  seenAt: Date;
  /** True if the source gave no payment status, so the order was assumed to be paid. */
  statusAssumed: boolean;
}

const STAGE = { unpaid: 0, paid: 1, cancelled: 2 };

/**
 * Compares copies by status, then by amount refunded. An order never goes back to unpaid or loses a refund,
 * so the copy that is further along is the newer.
 */
function byProgress(a: OrderCopy, b: OrderCopy): number {
  const refunded = (copy: OrderCopy) => copy.refundedTotal || (copy.refundedGoods ?? 0n);
  return STAGE[a.status] - STAGE[b.status] || Number(refunded(a) - refunded(b));
}

function byTime(a: OrderCopy, b: OrderCopy): number {
  return (a.updatedAt ?? a.seenAt).getTime() - (b.updatedAt ?? b.seenAt).getTime();
}

/** The final tie-break. It is arbitrary but repeatable, which the order of arrival would not be. */
function byContent(a: OrderCopy, b: OrderCopy): number {
  return compareText(serializeOrder(a), serializeOrder(b));
}

/**
 * Sorts copies from oldest to newest. Copies with `updatedAt` are sorted by that time. The newest of them is
 * then compared with the undated copies by progress first, because a file's date is weak evidence.
 */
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

/**
 * Gives each copy that has no payment status the status of the newest copy that has one, and that copy's
 * refunds unless its own are larger.
 */
function withKnownProgress(copies: readonly OrderCopy[]): OrderCopy[] {
  const known = oldestFirst(copies.filter(({ statusAssumed }) => !statusAssumed)).at(-1);
  return copies.map((copy) => {
    if (!known || !copy.statusAssumed) return copy;
    const { refundedTotal, refundedGoods } = copy.refundedTotal > known.refundedTotal ? copy : known;
    return { ...copy, status: known.status, refundedTotal, refundedGoods };
  });
}

/**
 * Merges an order's copies into one order, whatever sequence they arrived in. The newest copy wins, and older
 * copies supply any ids, referral or subtotal that the newest lacks.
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
