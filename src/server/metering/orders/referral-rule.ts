import type { z } from "zod";
import { changedValues } from "@/domain/labelled-values";
import { type ReferralRule, referralRuleSchema } from "@/domain/orders/referral-rule";
import { lockMerchant, merchantIdInput, saveReferralRule } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

export const referralRuleChange = merchantIdInput.extend({ rule: referralRuleSchema });

const NO_RULE: ReferralRule = { discountPrefix: "", tag: "", noteAttribute: "" };

export async function loadReferralRule(db: Tx, id: string): Promise<ReferralRule> {
  const merchant = await db.merchant.findUnique({ where: { id }, select: { referralRule: true } });
  return merchant?.referralRule ? referralRuleSchema.parse(merchant.referralRule) : NO_RULE;
}

const describeRule = ({ discountPrefix, tag, noteAttribute }: ReferralRule) => ({
  "Discount code begins with": discountPrefix || "None",
  Tag: tag || "None",
  "Note attribute": noteAttribute || "None",
});

export async function setReferralRule(
  ctx: Context,
  { merchantId, rule }: z.infer<typeof referralRuleChange>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockMerchant(tx, merchantId);
    const change = changedValues(describeRule(await loadReferralRule(tx, merchantId)), describeRule(rule));
    await saveReferralRule(tx, merchantId, rule);
    if (change)
      await audit(tx, ctx, {
        kind: "order.rule_changed",
        summary: "Changed the referral rule",
        merchantId,
        ...change,
      });
  });
}
