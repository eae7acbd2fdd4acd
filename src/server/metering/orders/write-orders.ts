import { groupBy } from "@/domain/collections";
import { mergeCopies } from "@/domain/orders/merge-copies";
import { type Order, pickOrderFields } from "@/domain/orders/order";
import { setOrderTally } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { insertRows } from "@/server/platform/insert-rows";
import { lock } from "@/server/platform/locks";
import type { CopyMatch } from "./match-copies";
import { type CopyScope, loadCopies } from "./stored-copies";

export const lockOrders = (tx: Tx, merchantId: string): Promise<void> => lock(tx, `orders ${merchantId}`);

/**
 * Runs a change under the lock on a merchant's orders, and then updates the merchant's order count and latest
 * order time.
 */
export async function changeOrders<T>(tx: Tx, merchantId: string, change: () => Promise<T>): Promise<T> {
  await lockOrders(tx, merchantId);
  const result = await change();
  const { _count, _max } = await tx.order.aggregate({
    where: { merchantId },
    _count: true,
    _max: { placedAt: true },
  });
  await setOrderTally(tx, merchantId, { orderCount: _count, lastOrderAt: _max.placedAt });
  return result;
}

function saveOrders(tx: Tx, merchantId: string, orders: Map<string, Order>): Promise<void> {
  const rows = [...orders].map(([key, order]) => ({ merchantId, key, ...pickOrderFields(order) }));
  return insertRows(tx, "Order", rows, ["merchantId", "key"]);
}

async function deleteOrders(tx: Tx, merchantId: string, keys: string[]): Promise<void> {
  if (keys.length > 0)
    await tx.$executeRaw`DELETE FROM "Order" WHERE "merchantId" = ${merchantId}::uuid AND key = ANY(${keys}::text[])`;
}

/**
 * Saves the orders that the matches add or change, and merges each order known only by name into its new key.
 */
export async function writeMatches(
  tx: Tx,
  merchantId: string,
  matches: readonly CopyMatch<unknown>[],
): Promise<void> {
  const touched = matches.filter(
    ({ effect, absorbs }) => effect === "added" || effect === "changed" || absorbs,
  );
  await saveOrders(tx, merchantId, new Map(touched.map(({ orderKey, order }) => [orderKey, order])));

  const moves = matches.flatMap(({ absorbs, orderKey }) => (absorbs ? { from: absorbs, to: orderKey } : []));
  if (moves.length === 0) return;
  await deleteOrders(
    tx,
    merchantId,
    moves.map(({ from }) => from),
  );
  await tx.$executeRaw`
    UPDATE "OrderCopy" SET "orderKey" = move."to"
    FROM json_to_recordset(${JSON.stringify(moves)}::json) AS move("from" text, "to" text)
    WHERE "merchantId" = ${merchantId}::uuid AND "orderKey" = move."from"`;
}

/**
 * Rebuilds orders from their remaining copies, and deletes any order that has no copy left. Returns the
 * number of orders deleted.
 */
export async function rebuildOrders(tx: Tx, scope: CopyScope, keys: string[]): Promise<number> {
  const copies = groupBy(await loadCopies(tx, scope, keys), (copy) => copy.orderKey);
  const gone = [...new Set(keys)].filter((key) => !copies.has(key));
  await saveOrders(tx, scope.merchantId, new Map([...copies].map(([key, each]) => [key, mergeCopies(each)])));
  await deleteOrders(tx, scope.merchantId, gone);
  return gone.length;
}
