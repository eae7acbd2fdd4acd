import { Refusal } from "@/domain/errors";
import type { Tx } from "@/server/platform/db";
import type { Merchant, StoreBilling } from "@/server/platform/generated/client";

export interface Store extends StoreBilling {
  merchant: Merchant;
}

/** Null unless it is switched on. */
export const findStore = (db: Tx, merchantId: string): Promise<Store | null> =>
  db.storeBilling.findUnique({ where: { merchantId, isOn: true }, include: { merchant: true } });

export async function requireStore(db: Tx, merchantId: string): Promise<Store> {
  const store = await findStore(db, merchantId);
  if (!store) throw new Refusal("conflict", "Store billing is switched off for this merchant.");
  return store;
}
