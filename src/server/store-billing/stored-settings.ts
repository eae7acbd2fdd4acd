import { Refusal } from "@/domain/errors";
import type { Letter } from "@/domain/store-billing/mails";
import { STORE_SCOPES } from "@/domain/store-billing/settings";
import { canMail, queueDelivery } from "@/server/deliveries/queue-delivery";
import { adminFor } from "@/server/installs/admin-for";
import { requireScopes } from "@/server/installs/require-scopes";
import { refuseOnFault } from "@/server/partner/partner-for";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant, StoreBilling } from "@/server/platform/generated/client";
import type { Admin } from "@/shopify/admin/client";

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

/** For an action that a person or the app waits on. */
export async function storeAdmin(
  ctx: Context,
  merchantId: string,
  half: keyof typeof STORE_SCOPES,
): Promise<Admin> {
  await requireStore(ctx.db, merchantId);
  const admin = await adminFor(ctx, merchantId).catch(refuseOnFault);
  await requireScopes(admin, STORE_SCOPES[half]).catch(refuseOnFault);
  return admin;
}

/** Whether it went out. It does not without an address, or without a mail server. */
export async function mailLetter(
  tx: Tx,
  ctx: Context,
  merchant: Merchant,
  shopperEmail: string | null,
  { to, subject, text }: Letter,
): Promise<boolean> {
  const address = to === "shopper" ? shopperEmail : merchant.email;
  if (!address || !canMail(ctx.config)) return false;
  await queueDelivery(tx, ctx, {
    merchantId: merchant.id,
    channel: "email",
    subject: address,
    event: subject,
    body: text,
  });
  return true;
}
