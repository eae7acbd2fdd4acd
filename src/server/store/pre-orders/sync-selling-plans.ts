import type { LabelledValues } from "@/domain/labelled-values";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { adminFor } from "@/server/gateway/clients";
import type { Context, Services } from "@/server/platform/context";
import type { SellingPlan } from "@/server/platform/generated/client";
import { readSellingPlans } from "@/shopify/admin/selling-plans";

/** Replaces Tallyhouse's copy of a store's selling plans with the plans that Shopify lists now. */
export async function syncSellingPlans(ctx: Context, merchantId: string): Promise<void> {
  const startedAt = ctx.clock.now();
  const plans = await readSellingPlans(await adminFor(ctx, merchantId));
  await ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    // Keep any plan that was created after this sync began: a later sync stored it.
    await tx.sellingPlan.deleteMany({
      where: {
        merchantId,
        OR: [
          { createdAt: { lt: startedAt } },
          { shopifyId: { in: plans.map(({ shopifyId }) => shopifyId) } },
        ],
      },
    });
    await tx.sellingPlan.createMany({ data: plans.map((plan) => ({ ...plan, merchantId })) });
  });
}

export interface ListedSellingPlan extends Omit<SellingPlan, "facts"> {
  facts: LabelledValues;
}

export async function listSellingPlans({ db }: Services, merchantId: string): Promise<ListedSellingPlan[]> {
  const plans = await db.sellingPlan.findMany({
    where: { merchantId },
    orderBy: [{ createdAt: "desc" }, { shopifyId: "desc" }],
  });
  return plans.map((plan) => ({ ...plan, facts: plan.facts as LabelledValues }));
}
