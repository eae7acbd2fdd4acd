import { applyAppAnswer, GRANT_EVENT } from "@/server/accounts/entitlements";
import {
  deliveryQueued,
  endDelivery,
  saveDeliveryProblem,
  startDeliveryAttempt,
} from "@/server/accounts/outbox";
import type { Context } from "@/server/platform/context";
import type { Delivery } from "@/server/platform/generated/client";
import { handleJob } from "@/server/platform/queue";
import { Declined, sendDelivery } from "./send-delivery";

// Sends what Tallyhouse has to tell the app, a merchant or staff, at least once, and keeps the log of it.

async function finish(ctx: Context, { id, event }: Delivery, problem: string | null): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    if (event === GRANT_EVENT) await applyAppAnswer(tx, ctx, id, problem);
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
      // A mail server's refusal names the recipient, who may be a shopper.
      const problem = (error instanceof Error ? error.message : "Failed.").replace(
        /[^\s<]+@[^\s>]+/g,
        "the recipient",
      );
      if (error instanceof Declined && delivery.event === GRANT_EVENT) return finish(ctx, delivery, problem);
      await saveDeliveryProblem(ctx.db, id, problem);
      throw new Error(problem);
    }
    await finish(ctx, delivery, null);
  },
  giveUp: {
    // The queue waits longer each time, about 16 hours in all.
    afterAttempts: 12,
    async report(ctx, { id }) {
      const delivery = await ctx.db.delivery.findUnique({ where: { id, status: "pending" } });
      if (delivery) await finish(ctx, delivery, delivery.problem ?? "Failed.");
    },
  },
});
