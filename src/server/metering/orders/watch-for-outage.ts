import { z } from "zod";
import { HOUR_MS, isoDay } from "@/domain/time";
import { recordHeartbeat } from "@/server/platform/installation-state";
import { defineJob } from "@/server/platform/queue";
import { queueBackfill } from "./backfill";

/**
 * The shortest downtime after which orders are backfilled. Shopify retries a webhook for four hours, but its
 * last attempts are far apart, so a shorter outage can also lose webhooks.
 */
const OUTAGE_MS = HOUR_MS;

/**
 * Records a heartbeat every minute. A long gap since the last heartbeat means that Tallyhouse was down and
 * may have missed webhooks, so the job then starts a backfill for every billed shop that is not blocked.
 */
export const outageWatchJob = defineJob({
  name: "orders_outage_watch",
  schedule: "* * * * *",
  input: z.undefined(),
  run: (ctx) =>
    ctx.db.$transaction(async (tx) => {
      const now = ctx.clock.now();
      const workerSeenAt = await recordHeartbeat(tx, now);
      if (!workerSeenAt || now.getTime() - workerSeenAt.getTime() < OUTAGE_MS) return;
      const installs = await tx.install.findMany({
        where: { merchant: { block: null, billingStartsAt: { not: null } } },
        select: { merchantId: true },
      });
      for (const { merchantId } of installs)
        await queueBackfill(tx, ctx, { merchantId, since: isoDay(workerSeenAt) });
    }),
});
