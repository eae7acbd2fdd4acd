import { randomUUID } from "node:crypto";
import type { AddOnLine } from "@/domain/add-ons/lines";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/**
 * Reserves stock for an offer's add-on lines by storing them as reserved entitlements. Call it in the
 * transaction that resolved the lines, which holds the lock on the catalog.
 */
export async function reserveAddOnStock(
  tx: Tx,
  { clock }: Context,
  merchantId: string,
  subscriptionId: string | null,
  lines: readonly AddOnLine[],
): Promise<void> {
  if (lines.length === 0) return;
  const offer = {
    merchantId,
    subscriptionId,
    offerId: subscriptionId ?? randomUUID(),
    status: "reserved",
    createdAt: clock.now(),
  } as const;
  await tx.entitlement.createMany({
    skipDuplicates: true,
    data: lines.map((line) => ({
      ...offer,
      line,
      id: line.id,
      handle: line.addOn,
      quantity: line.quantity,
      recurs: line.recurs,
    })),
  });
}
