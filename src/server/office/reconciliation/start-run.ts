import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { addDays, HOUR_MS, isoDay } from "@/domain/time";
import { loadMerchant, merchantFilterSql, merchantQuery } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { lock, type Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { defineJob } from "@/server/platform/queue";
import { advanceRun, reconciliationRunJob, releaseHeldRunItems } from "./work-on-run";

export const runRequest = z.object({
  key: idempotencyKeyField,
  isDry: z.boolean().default(false),
  /** The run covers this merchant, or else the merchants that match `filter`. With neither, it covers all. */
  merchantId: z.uuid().optional(),
  filter: merchantQuery.pick({ q: true, status: true, planId: true, platform: true }).partial().default({}),
});
export const runIdInput = z.object({ id: z.uuid("This run does not exist.") });

async function describeScope(
  tx: Tx,
  { merchantId, filter: { q, status, planId, platform } }: z.infer<typeof runRequest>,
): Promise<string> {
  if (merchantId) return (await loadMerchant(tx, merchantId)).name;
  const plan = planId && (await tx.plan.findUnique({ where: { id: planId } }))?.name;
  const parts = [
    status?.replace("_", " "),
    plan && `on ${plan}`,
    platform && PLATFORMS[platform],
    q && `matching “${q}”`,
  ].filter(Boolean);
  return parts.length > 0 ? `Merchants: ${parts.join(", ")}` : "Everyone";
}

/**
 * Starts a reconciliation run, and fixes the list of merchants that it covers. Repeating the idempotency key
 * returns the same run.
 */
export function startRun(ctx: Context, request: z.infer<typeof runRequest>): Promise<{ id: string }> {
  const { key, isDry, merchantId, filter } = request;
  const now = ctx.clock.now();
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, `run key ${key}`);
    const earlier = await tx.reconciliationRun.findUnique({ where: { key } });
    const scope = await describeScope(tx, request);
    if (earlier && (earlier.isDry !== isDry || earlier.scope !== scope))
      throw new Refusal(
        "conflict",
        "This form has already started a different run. Reload to start a new one.",
      );
    if (earlier) return { id: earlier.id };
    const { id } = await tx.reconciliationRun.create({
      data: { key, isDry, scope, status: "running", total: 0, startedBy: ctx.actor.name, startedAt: now },
    });
    const merchants = merchantId
      ? Prisma.sql`FROM "Merchant" m WHERE m.id = ${merchantId}::uuid`
      : merchantFilterSql(merchantQuery.parse(filter), now);
    const total =
      await tx.$executeRaw`INSERT INTO "RunItem" ("runId", "merchantId") SELECT ${id}::uuid, m.id ${merchants}`;
    await tx.reconciliationRun.update({ where: { id }, data: { total } });
    await audit(tx, ctx, {
      kind: "reconciliation.started",
      summary: `Started a ${isDry ? "dry run" : "reconciliation"}: ${scope}`,
      merchantId,
      subjectId: id,
    });
    await reconciliationRunJob.enqueue(tx, ctx, { id });
    return { id };
  });
}

/** Cancels a run, or confirms it so that it applies the cancellations and downgrades that it held. */
export async function confirmOrCancelRun(
  ctx: Context,
  id: string,
  step: "confirm" | "cancel",
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const run = await advanceRun(tx, ctx, id, step);
    if (!run) throw new Refusal("conflict", "This run's status has changed meanwhile. Reload to see it.");
    const summary =
      step === "cancel"
        ? "Cancelled a reconciliation"
        : "Let a reconciliation cancel and downgrade what it had held";
    await audit(tx, ctx, {
      kind: `reconciliation.${step}`,
      summary: `${summary}: ${run.scope}`,
      subjectId: id,
    });
    if (step === "cancel") return;
    await releaseHeldRunItems(tx, id);
    await reconciliationRunJob.enqueue(tx, ctx, { id });
  });
}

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
