// Records that the app was installed on a shop, or removed from it. Call each function under the merchant's
// lock.

import type { Billing } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Install } from "@/server/platform/generated/client";
import { sealedToken } from "./tokens";

/**
 * Records that the app has confirmed the install, with its token if it sent one. Returns the install as it
 * was before.
 */
export async function confirmInstall(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  { accessToken, accessTokenExpiresAt }: { accessToken?: string; accessTokenExpiresAt?: string | null },
): Promise<Install | null> {
  const before = await tx.install.findUnique({ where: { merchantId } });
  const data = {
    ...(accessToken && sealedToken(ctx, { accessToken, accessTokenExpiresAt })),
    ...((!before || before.state === "uninstalled") && { state: "unchecked" as const, stateDetail: null }),
    confirmedAt: ctx.clock.now(),
  };
  await tx.install.upsert({ where: { merchantId }, create: { merchantId, ...data }, update: data });
  return before;
}

/** Adds an install that only the Partner API has shown. Returns false if the merchant has one already. */
export async function addDiscoveredInstall(tx: Tx, merchantId: string, seenAt: Date): Promise<boolean> {
  const { count } = await tx.install.createMany({
    data: { merchantId, confirmedAt: seenAt },
    skipDuplicates: true,
  });
  return count > 0;
}

/**
 * Marks the app as uninstalled and deletes the token. It also advances the sync number, so that the result of
 * a sync that began before the uninstall is discarded.
 */
export async function saveUninstall(
  tx: Tx,
  { merchant, install }: Billing,
  uninstalledAt: Date,
): Promise<void> {
  const merchantId = merchant.id;
  const syncNumber = (install?.lastReading ?? 0) + 1;
  const data = {
    state: "uninstalled" as const,
    stateDetail: null,
    token: null,
    tokenExpiresAt: null,
    syncDueAt: null,
    lastReading: syncNumber,
    appliedReading: syncNumber,
  };
  await tx.install.upsert({
    where: { merchantId },
    create: { merchantId, confirmedAt: uninstalledAt, ...data },
    update: data,
  });
}

/** Removes the name and e-mail address that Shopify last gave for the shop. */
export async function eraseShopDetails(tx: Tx, merchantId: string): Promise<void> {
  await tx.install.updateMany({ where: { merchantId }, data: { shopName: null, shopEmail: null } });
}
