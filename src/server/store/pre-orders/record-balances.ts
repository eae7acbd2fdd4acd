import type { Context } from "@/server/platform/context";
import type { DeferredOrder } from "@/shopify/admin/deferred-orders";

/**
 * Stores a balance for each order that was placed under one of the app's selling plans, and has the next
 * sweep sync it. Other unpaid orders, such as those under another app's plan or a buyer's payment terms, are
 * not Tallyhouse's to collect.
 */
export async function recordOrderBalances(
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
