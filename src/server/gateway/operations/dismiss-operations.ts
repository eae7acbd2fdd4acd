import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";

/**
 * Dismisses the matching operations, so that they are no longer sent or checked at Shopify. An operation
 * that has succeeded is left alone. Returns how many were dismissed.
 */
export async function dismissOperations(tx: Tx, where: Prisma.OperationWhereInput): Promise<number> {
  const { count } = await tx.operation.updateMany({
    where: { AND: [where, { status: { not: "succeeded" } }] },
    data: { status: "dismissed", dueAt: null },
  });
  return count;
}
