import type { OperationKind } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";

/** The hooks that keep a charge in step with the operation that sends it. */
export function chargeTrackingHooks(
  statusOnceMade: "pending" | "active",
): Pick<OperationKind, "succeeded" | "abandoned"> & { happened(tx: Tx, id: string): Promise<number> } {
  return {
    async succeeded(tx, id, made) {
      // A key from before a restore is answered with the charge that it made then.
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
