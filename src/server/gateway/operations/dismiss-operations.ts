import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";

/** Closes operations that must no longer be sent or looked for. Returns how many it closed. */
export async function dismissOperations(tx: Tx, where: Prisma.OperationWhereInput): Promise<number> {
  return (await tx.operation.updateMany({ where, data: { status: "dismissed", dueAt: null } })).count;
}
