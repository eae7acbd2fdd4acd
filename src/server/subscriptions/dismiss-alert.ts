import { z } from "zod";
import { ofMerchant } from "@/server/merchants/get-merchant";
import type { Context } from "@/server/platform/context";
import { record } from "@/server/platform/ledger";
import { lockBilling } from "./load-billing";

export const ofSubscription = ofMerchant.extend({ subscriptionId: z.uuid() });

export async function dismissAlert(
  ctx: Context,
  { merchantId, subscriptionId }: z.infer<typeof ofSubscription>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const alert = (await lockBilling(tx, merchantId)).subscriptions.find(
      ({ id }) => id === subscriptionId,
    )?.alert;
    if (!alert) return;
    await tx.subscription.update({ where: { id: subscriptionId }, data: { alert: null } });
    await record(tx, ctx, {
      kind: "subscription.alert_seen",
      summary: `Marked as seen: ${alert}`,
      merchantId,
      subjectId: subscriptionId,
    });
  });
}
