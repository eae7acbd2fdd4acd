import type { OperationKind } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";

/** Returns the hooks that keep a charge's status in step with the operation that sends it. */
export function chargeTrackingHooks(
  statusOnceMade: "pending" | "active",
): Pick<OperationKind, "succeeded" | "abandoned"> & { happened(tx: Tx, id: string): Promise<number> } {
  return {
    async succeeded(tx, id, made) {
      // If the idempotency key was already used before a restore, Shopify replies with the charge that it
      // made then. That charge is kept, and the new row is marked as failed.
      const { count: isOld } = await tx.charge.updateMany({
        where: { shopifyId: made.shopifyId, id: { not: id } },
        data: { isOurs: true },
      });
      if (isOld) return tx.charge.update({ where: { id }, data: { status: "failed" } });
      await tx.charge.update({ where: { id }, data: made });
      return tx.charge.updateMany({ where: { id, status: "creating" }, data: { status: statusOnceMade } });
    },
    abandoned: (tx, id) =>
      tx.charge.updateMany({ where: { id, status: "creating" }, data: { status: "failed" } }),
    happened: (tx, id) => tx.charge.count({ where: { id, shopifyId: { not: null } } }),
  };
}
