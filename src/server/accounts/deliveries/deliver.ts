import { applyProvisioningResult, GRANT_EVENT } from "@/server/accounts/entitlements";
import {
  deliveryQueued,
  endDelivery,
  saveDeliveryProblem,
  startDeliveryAttempt,
} from "@/server/accounts/outbox";
import type { Context } from "@/server/platform/context";
import type { Delivery } from "@/server/platform/generated/client";
import { handleJob } from "@/server/platform/queue";
import { DeliveryDeclinedError, sendDelivery } from "./send-delivery";

// Sends each delivery at least once, and records its outcome.

async function finishDelivery(ctx: Context, { id, event }: Delivery, problem: string | null): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    if (event === GRANT_EVENT) await applyProvisioningResult(tx, ctx, id, problem);
    await endDelivery(tx, id, problem);
  });
}

export const deliverJob = handleJob(deliveryQueued, {
  async run(ctx, { id }) {
    const delivery = await startDeliveryAttempt(ctx.db, id);
    if (!delivery) return;
    try {
      await sendDelivery(ctx, delivery);
    } catch (error) {
      // Remove e-mail addresses, because a mail server's error names the recipient, who may be a shopper.
      const problem = (error instanceof Error ? error.message : "Failed.").replace(
        /[^\s<]+@[^\s>]+/g,
        "the recipient",
      );
      if (error instanceof DeliveryDeclinedError && delivery.event === GRANT_EVENT)
        return finishDelivery(ctx, delivery, problem);
      await saveDeliveryProblem(ctx.db, id, problem);
      throw new Error(problem);
    }
    await finishDelivery(ctx, delivery, null);
  },
  giveUp: {
    // The queue waits longer before each retry, so twelve attempts take about 16 hours.
    afterAttempts: 12,
    async report(ctx, { id }) {
      const delivery = await ctx.db.delivery.findUnique({ where: { id, status: "pending" } });
      if (delivery) await finishDelivery(ctx, delivery, delivery.problem ?? "Failed.");
    },
  },
});
