import { Refusal } from "@/domain/errors";
import { HOUR_MS } from "@/domain/time";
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

/** The arguments that pick a batch of a store's due rows and make them due again in an hour, in case their job fails. */
export function claimDueRows(now: Date, merchantId?: string) {
  return {
    where: { merchantId, dueAt: { lte: now }, merchant: { block: null, storeBilling: { isOn: true } } },
    data: { dueAt: new Date(now.getTime() + HOUR_MS) },
    limit: 500,
  };
}
