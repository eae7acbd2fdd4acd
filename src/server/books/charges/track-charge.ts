import type { OperationKind } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";
import { updateCharge, updateChargesWhere } from "./save-charge";

/** Returns the hooks that keep a charge's status in step with the operation that sends it. */
export function chargeTrackingHooks(
  statusOnceMade: "pending" | "active",
): Pick<OperationKind, "succeeded" | "abandoned"> & { happened(tx: Tx, id: string): Promise<number> } {
  return {
    async succeeded(tx, id, made) {
      // If the idempotency key was already used before a restore, Shopify replies with the charge that it
      // made then. That charge is kept, and the new row is marked as failed.
      const isOld = await updateChargesWhere(
        tx,
        { shopifyId: made.shopifyId, id: { not: id } },
        { isOurs: true },
      );
      if (isOld) return updateCharge(tx, id, { status: "failed" });
      await updateCharge(tx, id, made);
      return updateChargesWhere(tx, { id, status: "creating" }, { status: statusOnceMade });
    },
    abandoned: (tx, id) => updateChargesWhere(tx, { id, status: "creating" }, { status: "failed" }),
    happened: (tx, id) => tx.charge.count({ where: { id, shopifyId: { not: null } } }),
  };
}
