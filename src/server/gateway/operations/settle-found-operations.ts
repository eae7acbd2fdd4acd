import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { advanceOperation, auditOutcome } from "./advance-operation";
import { operationKindOf } from "./kind-registry";

/**
 * Marks a merchant's unknown operations as succeeded if the data from Shopify shows that they happened. Call
 * it after each sync.
 */
export async function settleFoundOperations(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  for (const operation of await tx.operation.findMany({ where: { merchantId, status: "unknown" } })) {
    if (!(await operationKindOf(ctx, operation).happened(tx))) continue;
    const found = await advanceOperation(tx, operation, "find", { problem: null });
    if (found) await auditOutcome(tx, ctx, found, "found at Shopify, though its reply was lost");
  }
}
