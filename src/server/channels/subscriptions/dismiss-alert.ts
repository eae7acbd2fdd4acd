import { z } from "zod";
import { lockBilling, merchantIdInput } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { setAlert } from "./save-subscription";

export const subscriptionIdInput = merchantIdInput.extend({ subscriptionId: z.uuid() });

export async function dismissAlert(
  ctx: Context,
  { merchantId, subscriptionId }: z.infer<typeof subscriptionIdInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const alert = (await lockBilling(tx, merchantId)).subscriptions.find(
      ({ id }) => id === subscriptionId,
    )?.alert;
    if (!alert) return;
    await setAlert(tx, subscriptionId, null);
    await audit(tx, ctx, {
      kind: "subscription.alert_seen",
      summary: `Marked as seen: ${alert}`,
      merchantId,
      subjectId: subscriptionId,
    });
  });
}
