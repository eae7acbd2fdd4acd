import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";

/**
 * Dismisses operations, so that they are no longer sent or checked at Shopify. Returns how many were
 * dismissed.
 */
export async function dismissOperations(tx: Tx, where: Prisma.OperationWhereInput): Promise<number> {
  return (await tx.operation.updateMany({ where, data: { status: "dismissed", dueAt: null } })).count;
}
