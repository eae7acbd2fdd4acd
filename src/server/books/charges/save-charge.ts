// The changes that other folders may make to a charge. Call each under the merchant's lock.

import { chargeDocument, post } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import type {
  Charge,
  PartnerTransaction,
  Prisma,
  SubscriptionStatus,
} from "@/server/platform/generated/client";

export async function addCharge(tx: Tx, data: Prisma.ChargeUncheckedCreateInput): Promise<Charge> {
  const charge = await tx.charge.create({ data });
  if (charge.status === "active") await post(tx, [chargeDocument(charge)]);
  return charge;
}

/** Changes a charge, and posts whatever that does to its money. */
export async function updateCharge(
  tx: Tx,
  id: string,
  data: Prisma.ChargeUncheckedUpdateInput,
): Promise<Charge> {
  const charge = await tx.charge.update({ where: { id }, data });
  await post(tx, [chargeDocument(charge)]);
  return charge;
}

/** Like `updateCharge`, for the charges that meet a condition. Returns how many those were. */
export async function updateChargesWhere(
  tx: Tx,
  where: Prisma.ChargeWhereInput,
  data: Prisma.ChargeUncheckedUpdateManyInput,
): Promise<number> {
  const charges = await tx.charge.updateManyAndReturn({ where, data });
  await post(tx, charges.map(chargeDocument));
  return charges.length;
}

export function setChargeStatus(tx: Tx, id: string, status: SubscriptionStatus): Promise<Charge> {
  return updateCharge(tx, id, { status });
}

/**
 * Records that Shopify has received a charge and has yet to count it. A charge that is no longer `creating`
 * is left alone.
 */
export async function markChargeReceived(tx: Tx, id: string): Promise<void> {
  await updateChargesWhere(tx, { id, status: "creating" }, { status: "pending" });
}

/** Stores Shopify's id on a charge whose reply was lost. */
export function linkChargeToShopify(tx: Tx, id: string, shopifyId: string | null): Promise<Charge> {
  return updateCharge(tx, id, { shopifyId });
}

/** Ties a charge to the sale that paid it. An estimated amount is replaced by the sale's. */
export async function markChargePaid(
  tx: Tx,
  { id, isEstimate, currency }: Charge,
  sale: PartnerTransaction,
): Promise<void> {
  await updateCharge(tx, id, {
    saleId: sale.id,
    // The merchant may have approved the charge and uninstalled the app before a sync saw the approval.
    status: "active",
    ...(isEstimate && currency === sale.currency && { amount: sale.gross, isEstimate: false }),
  });
}
