import { z } from "zod";
import { addDays } from "@/domain/time";
import { defineJob } from "@/server/platform/queue";

const KEPT_DAYS = 30;

/**
 * Deletes processed and ignored webhooks after 30 days. Shopify retries for only four hours, so their ids are
 * no longer needed to detect repeats. Dead letters are kept until a person deals with them.
 */
export const purgeOldWebhooksJob = defineJob({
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
