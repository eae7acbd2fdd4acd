import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { emailField, requiredText } from "@/domain/fields";
import { merchantDetailsSchema } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { confirmInstall, tokenFields } from "@/server/accounts/connections";
import {
  changeMerchantDetails,
  createMerchant,
  lockMerchant,
  requireUniqueMerchantField,
  setMerchantBlock,
  skipTrial,
  startTrial,
} from "@/server/accounts/merchants";
import { syncJob } from "@/server/channels/sync";
import { replayWebhooksOfNewShop } from "@/server/gateway/webhook-inbox";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";

export const installSchema = z.object({
  platform: z
    .enum(keysOf(PLATFORMS))
    .optional()
    .describe("For a store that is not on Shopify, the first time"),
  name: requiredText(200).optional(),
  email: emailField.optional(),
  shopId: merchantDetailsSchema.shape.shopId.optional(),
  accessToken: tokenFields.accessToken.optional(),
  accessTokenExpiresAt: tokenFields.accessTokenExpiresAt,
});

export type InstallRegistration = z.infer<typeof installSchema> & { domain: string };

export async function findOrAddMerchant(
  tx: Tx,
  ctx: Context,
  { domain, name = domain, email, shopId }: InstallRegistration,
): Promise<{ id: string }> {
  await lock(tx, `merchant domain ${domain}`);
  const known = await tx.merchant.findUnique({ where: { domain } });
  if (known) return known;
  await requireUniqueMerchantField(tx, "shopId", shopId ?? "");
  await replayWebhooksOfNewShop(tx, ctx, domain);
  return createMerchant(tx, ctx, { domain, name, email, shopId: shopId || null });
}

/**
 * Registers a shop that has the app installed. It is safe to repeat, because the app calls it at each install
 * and with each new token. A shop that is registered as "existing" gets no trial.
 */
export async function registerInstall(
  tx: Tx,
  ctx: Context,
  registration: InstallRegistration,
  shop: "new" | "existing",
): Promise<{ id: string; isNew: boolean }> {
  const {
    domain: _domain,
    platform: _platform,
    accessToken,
    accessTokenExpiresAt,
    ...details
  } = registration;
  const { id: merchantId } = await findOrAddMerchant(tx, ctx, registration);
  const merchant = await lockMerchant(tx, merchantId);
  await changeMerchantDetails(tx, ctx, merchant, details);

  const known = await confirmInstall(tx, ctx, merchantId, { accessToken, accessTokenExpiresAt });
  const isArriving = !known || known.state === "uninstalled";

  if (isArriving) {
    await setMerchantBlock(tx, ctx, merchant, null);
    const summary =
      shop === "existing" ? "Brought in from a file" : known ? "Reinstalled the app" : "Installed the app";
    await audit(tx, ctx, { kind: "connection.installed", summary, merchantId });
    if (!merchant.trialEndsAt) await (shop === "new" ? startTrial : skipTrial)(tx, ctx, merchantId);
  }
  const isReachable = accessToken || ctx.shopify.tokenUrl;
  if (shop === "existing" || (isReachable && (isArriving || known.state !== "ok")))
    await syncJob.enqueue(tx, ctx, { merchantId });
  return { id: merchantId, isNew: !known };
}
