import { z } from "zod";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { defineJob } from "@/server/platform/queue";
import { pollProvider } from "./poll-provider";
import { recalculatePayment } from "./recalculate-payment";

export const pollPaymentsJob = defineJob({
  name: "payments_poll",
  schedule: "*/5 * * * *",
  input: z.undefined(),
  run: pollProvider,
});

export const expirePaymentsJob = defineJob({
  name: "payments_expire",
  schedule: "* * * * *",
  input: z.undefined(),
  async run(ctx) {
    const due = await ctx.db.payment.findMany({
      where: { dueAt: { lte: ctx.clock.now() } },
      orderBy: { dueAt: "asc" },
      take: 500,
    });
    for (const { id, merchantId } of due)
      await ctx.db.$transaction(async (tx) => {
        await takeMerchantLock(tx, merchantId);
        await recalculatePayment(tx, ctx, id);
      });
  },
});
