import {
  CONNECTION_STATES,
  type ConnectionState,
  isShopUnavailable,
  isTransientFailure,
} from "@/domain/connection";
import { HOUR_MS, MINUTE_MS } from "@/domain/time";
import {
  type Billing,
  changeMerchantDetails,
  setMerchantBlock,
  withMerchant,
} from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifyFault } from "@/shopify/errors";

/**
 * Writes a change of connection state to the audit log. A temporary failure is left out, and shows only on
 * the merchant's page.
 */
async function auditStateChange(
  tx: Tx,
  ctx: Context,
  { merchant, install }: Billing,
  state: ConnectionState,
  detail?: string,
): Promise<void> {
  const was = install?.state ?? "unchecked";
  const isWorthAuditing =
    state === "ok"
      ? was !== "unchecked" && (!isTransientFailure(was) || merchant.block !== null)
      : !isTransientFailure(state);
  if (was === state || !isWorthAuditing) return;
  const summary =
    state === "ok" ? "Shopify answers for this shop again" : `${CONNECTION_STATES[state].label}. ${detail}`;
  await audit(tx, ctx, {
    kind: `connection.${state}`,
    summary,
    merchantId: merchant.id,
    succeeded: state === "ok",
  });
}

/**
 * Stores why Shopify could not be read for a shop, and schedules the next sync. An unavailable shop is marked
 * as frozen. Subscriptions are left as they were, because an error must never be mistaken for a cancellation.
 */
export async function saveShopFault(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  { state, message }: ShopifyFault,
): Promise<Billing> {
  const merchantId = billing.merchant.id;
  const now = ctx.clock.now();
  const syncDueAt = new Date(now.getTime() + (isTransientFailure(state) ? 10 * MINUTE_MS : 6 * HOUR_MS));
  const install = await tx.install.update({
    where: { merchantId },
    data: { state, stateDetail: message, checkedAt: now, syncDueAt },
  });
  const merchant = isShopUnavailable(state)
    ? await setMerchantBlock(tx, ctx, billing.merchant, "frozen")
    : billing.merchant;
  await auditStateChange(tx, ctx, billing, state, message);
  return { ...withMerchant(billing, merchant), install };
}

/**
 * Stores the shop's details after a successful sync, and marks the connection as working. The merchant's name
 * and e-mail address are replaced only if they were never set or have changed at Shopify, so edits by staff
 * are kept.
 */
export async function saveSyncedShop(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  { shop }: ShopBilling,
): Promise<Billing> {
  const { merchant, install } = billing;
  const now = ctx.clock.now();
  const isTaken =
    merchant.shopId !== shop.id && (await tx.merchant.count({ where: { shopId: shop.id } })) > 0;
  const hasChanged = (last: string | null | undefined, current: string) => Boolean(last) && last !== current;
  const updated = await changeMerchantDetails(tx, ctx, merchant, {
    name:
      merchant.name === merchant.domain || hasChanged(install?.shopName, shop.name) ? shop.name : undefined,
    email:
      (!install?.shopEmail && !merchant.email) || hasChanged(install?.shopEmail, shop.email)
        ? shop.email
        : undefined,
    shopId: isTaken ? undefined : shop.id,
  });
  const connected = await tx.install.update({
    where: { merchantId: merchant.id },
    data: {
      state: "ok",
      stateDetail: null,
      checkedAt: now,
      syncedAt: now,
      currency: shop.currency,
      isDevelopment: shop.isDevelopment,
      shopName: shop.name,
      shopEmail: shop.email,
    },
  });
  await auditStateChange(tx, ctx, billing, "ok");
  return { ...withMerchant(billing, updated), install: connected };
}
