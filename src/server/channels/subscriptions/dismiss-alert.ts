import { z } from "zod";
import { lockBilling, ofMerchant } from "@/server/accounts/merchants";
import { record } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { setAlert } from "./save-subscription";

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
    await setAlert(tx, subscriptionId, null);
    await record(tx, ctx, {
      kind: "subscription.alert_seen",
      summary: `Marked as seen: ${alert}`,
      merchantId,
      subjectId: subscriptionId,
    });
  });
}
