import { STORE_SCOPES } from "@/domain/store-billing/settings";
import { adminFor, refuseOnFault, requireScopes } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import type { Admin } from "@/shopify/admin/client";
import { requireStore } from "./stored-settings";

/**
 * Returns the store's Admin API client, for an action that staff or the app are waiting on. Refuses if store
 * billing is off, the shop cannot be reached, or a scope that the feature needs is missing.
 */
export async function storeAdmin(
  ctx: Context,
  merchantId: string,
  feature: keyof typeof STORE_SCOPES,
): Promise<Admin> {
  await requireStore(ctx.db, merchantId);
  const admin = await adminFor(ctx, merchantId).catch(refuseOnFault);
  await requireScopes(admin, STORE_SCOPES[feature]).catch(refuseOnFault);
  return admin;
}
