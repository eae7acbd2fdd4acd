import { z } from "zod";
import { addDays, HOUR_MS, isoDay } from "@/domain/time";
import { defineJob } from "@/server/platform/queue";
import { runRequest, startRun } from "./start-run";
import { reconciliationRunJob } from "./work-on-run";

const NIGHT_BEGINS_MS = 2 * HOUR_MS;

const QUIET_ITEMS_KEPT_DAYS = 30;

/** Starts each night's run, even if late, and resumes any run whose process has died. */
export const nightlyReconciliationJob = defineJob({
  name: "reconciliation_nightly",
  schedule: "*/5 * * * *",
  input: z.undefined(),
  async run(ctx) {
    const { db, clock } = ctx;
    for (const run of await db.reconciliationRun.findMany({
      where: { status: "running" },
      select: { id: true },
    }))
      await reconciliationRunJob.enqueue(db, ctx, run);
    const key = `nightly ${isoDay(new Date(clock.now().getTime() - NIGHT_BEGINS_MS))}`;
    if (await db.reconciliationRun.count({ where: { key } })) return;
    await startRun(ctx, runRequest.parse({ key }));
    // Old unchanged items can be deleted, because a run's report derives their number from its total.
    await db.runItem.deleteMany({
      where: {
        status: "unchanged",
        findings: { isEmpty: true },
        run: { finishedAt: { lt: addDays(clock.now(), -QUIET_ITEMS_KEPT_DAYS) } },
      },
    });
  },
});
