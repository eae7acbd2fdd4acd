import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { emailField, requiredText } from "@/domain/fields";
import { merchantDetailsSchema } from "@/domain/merchant";
import { termsSchema } from "@/domain/plans/terms";
import { PLATFORMS } from "@/domain/platforms";
import { addDays, formatDay } from "@/domain/time";
import { lockMerchant } from "@/server/merchants/get-merchant";
import { changeDetails, claim } from "@/server/merchants/save-merchant";
import { setBlock } from "@/server/merchants/set-block";
import type { Context } from "@/server/platform/context";
import { lock, type Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import { syncJob } from "@/server/subscriptions/sync-merchant";
import { replayWebhooksOfNewShop } from "@/server/webhooks/replay-webhook";
import { sealedToken, tokenFields } from "./tokens";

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

export type Registration = z.infer<typeof installSchema> & { domain: string };

export async function findOrAdd(
  tx: Tx,
  ctx: Context,
  { domain, name = domain, email, shopId }: Registration,
): Promise<{ id: string }> {
  await lock(tx, `merchant domain ${domain}`);
  const known = await tx.merchant.findUnique({ where: { domain } });
  if (known) return known;
  await claim(tx, "shopId", shopId ?? "");
  await replayWebhooksOfNewShop(tx, ctx, domain);
  return tx.merchant.create({
    data: { domain, name, email, shopId: shopId || null, createdAt: ctx.clock.now() },
  });
}

export async function startTrial(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  const { trialPlan } = await tx.installation.findFirstOrThrow({ select: { trialPlan: true } });
  const days = trialPlan && termsSchema.parse(trialPlan.terms).trialDays;
  if (!days) return;
  const trialEndsAt = addDays(ctx.clock.now(), days);
  await tx.merchant.update({ where: { id: merchantId }, data: { trialEndsAt } });
  await record(tx, ctx, {
    kind: "subscription.trial_started",
    summary: `Trial started, until ${formatDay(trialEndsAt)}`,
    merchantId,
  });
}

export async function forgoTrial(tx: Tx, { clock }: Context, merchantId: string): Promise<void> {
  await tx.merchant.update({ where: { id: merchantId }, data: { trialEndsAt: clock.now() } });
}

/** Safe to repeat: the app calls it at each install and with each new token. A shop that is not new gets no trial. */
export async function registerInstall(
  tx: Tx,
  ctx: Context,
  registration: Registration,
  shop: "new" | "existing",
): Promise<{ id: string; isNew: boolean }> {
  const {
    domain: _domain,
    platform: _platform,
    accessToken,
    accessTokenExpiresAt,
    ...details
  } = registration;
  const { id: merchantId } = await findOrAdd(tx, ctx, registration);
  const merchant = await lockMerchant(tx, merchantId);
  await changeDetails(tx, ctx, merchant, details);

  const known = await tx.install.findUnique({ where: { merchantId } });
  const isArriving = !known || known.state === "uninstalled";
  const data = {
    ...(accessToken && sealedToken(ctx, { accessToken, accessTokenExpiresAt })),
    ...(isArriving && { state: "unchecked" as const, stateDetail: null }),
    confirmedAt: ctx.clock.now(),
  };
  await tx.install.upsert({ where: { merchantId }, create: { merchantId, ...data }, update: data });

  if (isArriving) {
    await setBlock(tx, ctx, merchant, null);
    const summary =
      shop === "existing" ? "Brought in from a file" : known ? "Reinstalled the app" : "Installed the app";
    await record(tx, ctx, { kind: "connection.installed", summary, merchantId });
    if (!merchant.trialEndsAt) await (shop === "new" ? startTrial : forgoTrial)(tx, ctx, merchantId);
  }
  const isReachable = accessToken || ctx.shopify.tokenUrl;
  if (shop === "existing" || (isReachable && (isArriving || known.state !== "ok")))
    await syncJob.enqueue(tx, ctx, { merchantId });
  return { id: merchantId, isNew: !known };
}
