import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { advanceOperation, auditOutcome } from "./advance-operation";
import { kindOf } from "./kind-registry";

/** After each reading of Shopify: settles the unknown operations that it shows to have happened. */
export async function settleFoundOperations(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  for (const operation of await tx.operation.findMany({ where: { merchantId, status: "unknown" } })) {
    if (!(await kindOf(ctx, operation).happened(tx))) continue;
    const found = await advanceOperation(tx, operation, "find", { problem: null });
    if (found) await auditOutcome(tx, ctx, found, "found at Shopify, though its reply was lost");
  }
}
