import { STORE_SCOPES } from "@/domain/store-billing/settings";
import { adminFor, refuseOnFault, requireScopes } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import type { Admin } from "@/shopify/admin/client";
import { requireStore } from "./stored-settings";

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
