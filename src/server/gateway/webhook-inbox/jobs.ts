import { z } from "zod";
import { addDays } from "@/domain/time";
import { defineJob } from "@/server/platform/queue";

const KEPT_DAYS = 30;

/** Shopify retries for four hours, so an id that is a month old will not come again. Dead letters wait for a person. */
export const forgetWebhooksJob = defineJob({
  name: "webhooks_forget",
  schedule: "41 3 * * *",
  input: z.undefined(),
  async run({ db, clock }) {
    await db.webhook.deleteMany({
      where: {
        status: { in: ["processed", "ignored"] },
        receivedAt: { lt: addDays(clock.now(), -KEPT_DAYS) },
      },
    });
  },
});
