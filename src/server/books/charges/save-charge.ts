// The changes that other folders may make to a charge. Call each under the merchant's lock.

import type { Tx } from "@/server/platform/db";
import type {
  Charge,
  PartnerTransaction,
  Prisma,
  SubscriptionStatus,
} from "@/server/platform/generated/client";

export function addCharge(tx: Tx, data: Prisma.ChargeUncheckedCreateInput): Promise<Charge> {
  return tx.charge.create({ data });
}

export function setChargeStatus(tx: Tx, id: string, status: SubscriptionStatus): Promise<Charge> {
  return tx.charge.update({ where: { id }, data: { status } });
}

/**
 * Records that Shopify has received a charge and has yet to count it. A charge that is no longer `creating`
 * is left alone.
 */
export async function markChargeReceived(tx: Tx, id: string): Promise<void> {
  await tx.charge.updateMany({ where: { id, status: "creating" }, data: { status: "pending" } });
}

/** Stores Shopify's id on a charge whose reply was lost. */
export function linkChargeToShopify(tx: Tx, id: string, shopifyId: string | null): Promise<Charge> {
  return tx.charge.update({ where: { id }, data: { shopifyId } });
}

/** Ties a charge to the sale that paid it. An estimated amount is replaced by the sale's. */
export async function markChargePaid(
  tx: Tx,
  { id, isEstimate, currency }: Charge,
  sale: PartnerTransaction,
): Promise<void> {
  await tx.charge.update({
    where: { id },
    data: {
      saleId: sale.id,
      // The merchant may have approved the charge and uninstalled the app before a sync saw the approval.
      status: "active",
      ...(isEstimate && currency === sale.currency && { amount: sale.gross, isEstimate: false }),
    },
  });
}
