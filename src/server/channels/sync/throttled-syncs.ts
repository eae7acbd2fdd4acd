// Syncs that a page view or a merchant's return from Shopify asks for. Both can come very often, so they are
// throttled.

import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import { MINUTE_MS } from "@/domain/time";
import { claimSyncIfOlderThan } from "@/server/accounts/connections";
import type { Context, Services } from "@/server/platform/context";
import { appPageUrl } from "@/shopify/urls";
import { syncMerchant } from "./sync-merchant";

const STALE_AFTER_MS = 5 * MINUTE_MS;
const CALLBACK_PAUSE_MS = 1000;

export async function syncIfStale(ctx: Context, merchantId: string): Promise<void> {
  if (await claimSyncIfOlderThan(ctx, merchantId, STALE_AFTER_MS)) await syncMerchant(ctx, merchantId);
}

/**
 * Handles the return URL to which Shopify sends a merchant who has approved or declined. It syncs the shop,
 * and returns the URL of the app's page in that shop's admin. Anyone can load the return URL any number of
 * times, so nothing but Tallyhouse's own id is read from the request.
 */
export async function returnFromApproval(services: Services, id: string): Promise<string> {
  const { db, config, shopify } = services;
  const query = { where: { id }, select: { status: true, merchant: true } };
  const known = z.uuid().safeParse(id).success
    ? ((await db.subscription.findUnique(query)) ?? (await db.charge.findUnique(query)))
    : null;
  const { status, merchant } = orNotFound(known, "charge");
  if (status === "pending" || (await claimSyncIfOlderThan(services, merchant.id, CALLBACK_PAUSE_MS))) {
    await syncMerchant(
      { ...services, actor: { source: "callback", name: "Shopify", staffId: null } },
      merchant.id,
    );
  }
  return appPageUrl(merchant.domain, shopify.clientId, config.sandboxUrl);
}
