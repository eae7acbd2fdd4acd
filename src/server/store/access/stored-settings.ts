import { Refusal } from "@/domain/errors";
import { HOUR_MS } from "@/domain/time";
import type { Tx } from "@/server/platform/db";
import type { Merchant, StoreBilling } from "@/server/platform/generated/client";

/** A merchant's store billing settings, with the merchant. */
export interface StoreWithMerchant extends StoreBilling {
  merchant: Merchant;
}

/** Loads a merchant's store billing settings. Returns null if store billing is switched off. */
export const findStore = (db: Tx, merchantId: string): Promise<StoreWithMerchant | null> =>
  db.storeBilling.findUnique({ where: { merchantId, isOn: true }, include: { merchant: true } });

export async function requireStore(db: Tx, merchantId: string): Promise<StoreWithMerchant> {
  const store = await findStore(db, merchantId);
  if (!store) throw new Refusal("conflict", "Store billing is switched off for this merchant.");
  return store;
}

/**
 * Builds the arguments of an update that claims a batch of due stores, contracts or balances. The update
 * makes each row due again in an hour, so that the row is retried if its job fails.
 */
export function dueRowsClaimArgs(now: Date, merchantId?: string) {
  return {
    where: { merchantId, dueAt: { lte: now }, merchant: { block: null, storeBilling: { isOn: true } } },
    data: { dueAt: new Date(now.getTime() + HOUR_MS) },
    limit: 500,
  };
}
