import type { Context } from "@/server/platform/context";
import type { DeferredOrder } from "@/shopify/admin/deferred-orders";

/** Only orders under the app's own plans: another app's, or a buyer's payment terms, are not ours to collect. */
export async function noteBalances(
  ctx: Context,
  merchantId: string,
  orders: readonly DeferredOrder[],
): Promise<void> {
  const plans = await ctx.db.sellingPlan.findMany({ where: { merchantId } });
  for (const { id: orderId, name: orderName, outstanding, payableAt, sellingPlanIds } of orders) {
    const planName = plans
      .flatMap(({ shopifyId, name }) => (sellingPlanIds.includes(shopifyId) ? name : []))
      .join(", ");
    if (!planName) continue;
    const dueAt = ctx.clock.now();
    await ctx.db.orderBalance.upsert({
      where: { merchantId_orderId: { merchantId, orderId } },
      create: {
        merchantId,
        orderId,
        orderName,
        planName,
        payableAt,
        dueAt,
        status: "scheduled",
        amount: outstanding.minor,
        currency: outstanding.currency,
      },
      update: { dueAt },
    });
  }
}
