import type { z } from "zod";
import type { newMerchantSchema } from "@/domain/merchants/merchant";
import { createMerchant, requireUniqueMerchantField } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { recordAgreement } from "./record-terms";

export function addMerchant(ctx: Context, input: z.infer<typeof newMerchantSchema>): Promise<{ id: string }> {
  const { platform, domain, name, email, shopId, planId, startsOn, trialEndsOn } = input;
  return ctx.db.$transaction(async (tx) => {
    await requireUniqueMerchantField(tx, "domain", domain);
    await requireUniqueMerchantField(tx, "shopId", shopId);
    const merchant = await createMerchant(tx, ctx, {
      platform,
      domain,
      name,
      email: email || null,
      shopId: shopId || null,
    });
    await audit(tx, ctx, { kind: "merchant.added", summary: `Added ${domain}`, merchantId: merchant.id });
    if (planId)
      await recordAgreement(tx, ctx, { merchantId: merchant.id, planId, startsOn, trialEndsOn, reason: "" });
    return { id: merchant.id };
  });
}
