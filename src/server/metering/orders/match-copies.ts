import { groupBy } from "@/domain/collections";
import { describeOrderChange } from "@/domain/orders/describe-order";
import { mergeCopies, type OrderCopy } from "@/domain/orders/merge-copies";
import { type Order, serializeOrder } from "@/domain/orders/order";
import type { Tx } from "@/server/platform/db";
import type { CopyEffect } from "@/server/platform/generated/client";
import { type CopyScope, loadCopies, orderKeyFromName, orderKeyOf } from "./stored-copies";

/** The order that a new copy belongs to, and the copy's effect on that order. */
export interface CopyMatch<Copy> {
  copy: Copy;
  orderKey: string;
  /**
   * The key of an order that was known only by name, and is merged into `orderKey` now that this copy gives
   * its id.
   */
  absorbs: string | null;
  effect: CopyEffect;
  difference: string | null;
  /** The order as it will be once this copy is applied. */
  order: Order;
}

/**
 * Finds the keys of known orders by name, for the copies that have no id. A file whose ids a spreadsheet has
 * rounded must still match the orders that are stored under their ids.
 */
async function keysByName(
  tx: Tx,
  merchantId: string,
  copies: readonly OrderCopy[],
): Promise<Map<string, string>> {
  const names = copies.flatMap(({ externalId, name }) => (externalId === null && name) || []);
  if (names.length === 0) return new Map();
  const rows = await tx.$queryRaw<{ name: string; key: string }[]>`
    SELECT name, min(key) AS key FROM "Order"
    WHERE "merchantId" = ${merchantId}::uuid AND name = ANY(${names}::text[]) GROUP BY name`;
  return new Map(rows.map(({ name, key }) => [name, key]));
}

function effectOf(
  copy: OrderCopy,
  earlier: readonly OrderCopy[],
): Pick<CopyMatch<never>, "effect" | "difference" | "order"> {
  if (earlier.length === 0) return { effect: "added", difference: null, order: copy };
  const before = mergeCopies(earlier);
  const order = mergeCopies([...earlier, copy]);
  if (serializeOrder(order) !== serializeOrder(before))
    return { effect: "changed", difference: describeOrderChange(before, order), order };

  // The copy changes nothing. To tell "unchanged" from "stale", merge it again as if it were the newest copy.
  const ifNewest = mergeCopies([
    { ...before, updatedAt: new Date(0), seenAt: copy.seenAt, statusAssumed: false },
    { ...copy, updatedAt: new Date(1) },
  ]);
  return serializeOrder(ifNewest) === serializeOrder(before)
    ? { effect: "unchanged", difference: null, order }
    : { effect: "stale", difference: describeOrderChange(before, ifNewest), order };
}

/**
 * Works out how new copies would change a merchant's orders, without writing anything. A dry run and the real
 * import both use this function.
 */
export async function matchCopies<Copy extends OrderCopy>(
  tx: Tx,
  scope: CopyScope,
  copies: readonly Copy[],
): Promise<CopyMatch<Copy>[]> {
  const named = await keysByName(tx, scope.merchantId, copies);
  const keyed = copies.map((copy) => ({
    copy,
    orderKey: (copy.externalId === null && named.get(copy.name ?? "")) || orderKeyOf(copy),
    alias: copy.externalId !== null && copy.name !== null ? orderKeyFromName(copy.name) : null,
  }));
  const stored = await loadCopies(
    tx,
    scope,
    keyed.flatMap(({ orderKey, alias }) => (alias ? [orderKey, alias] : orderKey)),
  );
  const known: Map<string, OrderCopy[]> = groupBy(stored, (copy) => copy.orderKey);

  return keyed.map(({ copy, orderKey, alias }) => {
    const byName = (alias && known.get(alias)) || [];
    const earlier = [...(known.get(orderKey) ?? []), ...byName];
    known.set(orderKey, [...earlier, copy]);
    if (alias) known.delete(alias);
    return { copy, orderKey, absorbs: byName.length > 0 ? alias : null, ...effectOf(copy, earlier) };
  });
}
