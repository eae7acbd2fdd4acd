import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { merchantStatus } from "@/domain/merchants/merchant";
import { formatCount } from "@/domain/text";
import { trialLimitSchema } from "@/domain/usage/usage";
import { shopOutdated } from "@/server/accounts/connections";
import { notifyAppOfChangeById, planEntitlementsOf, trialLimitsOf } from "@/server/accounts/entitlements";
import { lockMerchant, merchantIdInput, setTrialLimits } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";

export const trialLimitInput = trialLimitSchema.extend(merchantIdInput.shape);

/** Raises the limit of one meter for a merchant who is on a trial. */
export async function raiseTrialLimit(
  ctx: Context,
  { merchantId, meter, limit, reason }: z.infer<typeof trialLimitInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const merchant = await lockMerchant(tx, merchantId);
    const now = ctx.clock.now();
    const { limits } = await planEntitlementsOf(tx, merchant, now);
    const current = Object.hasOwn(limits, meter) ? limits[meter] : undefined;
    if (merchantStatus(merchant, now) !== "trial" || current === undefined)
      throw new Refusal(
        "conflict",
        "The trial limit cannot be raised: this merchant is not on a trial, or the trial does not include this meter.",
      );
    if (limit <= current)
      throw new Refusal(
        "invalid",
        `The limit is ${formatCount(current)} already. Enter a higher limit.`,
        "limit",
      );

    await setTrialLimits(tx, merchantId, { ...trialLimitsOf(merchant), [meter]: limit });
    await audit(tx, ctx, {
      kind: "usage.trial_qualified",
      summary: "Raised the trial's limit",
      merchantId,
      reason,
      before: { [meter]: formatCount(current) },
      after: { [meter]: formatCount(limit) },
    });
    await notifyAppOfChangeById(tx, ctx, merchantId);
    if (await tx.install.count({ where: { merchantId } }))
      await shopOutdated.enqueue(tx, ctx, { merchantId });
  });
}
