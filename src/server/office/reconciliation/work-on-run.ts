import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import { MAX_UNCONFIRMED_DOWNGRADES, type RunStep, runStatusAfter } from "@/domain/reconciliation";
import { syncPartnerApi } from "@/server/channels/partner";
import { PARTNER_API_NOT_SET_UP } from "@/server/gateway/clients";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { ReconciliationRun } from "@/server/platform/generated/client";
import { lock, tryWithSessionLock } from "@/server/platform/locks";
import { log } from "@/server/platform/log";
import { defineJob, type Job } from "@/server/platform/queue";
import { reconcileMerchant } from "./reconcile-merchant";
import { loadCoverage } from "./reconciliation-data";

const BATCH_SIZE = 100;
/** How many merchants are reconciled at once. Most of the time for each is spent waiting for Shopify. */
const CONCURRENCY = 4;

export const APP_EVENTS_FALLBACK_NOTICE =
  "The organization has no access to the query `events`, so `app.events` is read. It lacks base fees and the quantities of App Pricing.";

async function syncPartnerForRun(ctx: Context, run: ReconciliationRun): Promise<void> {
  const problem = !ctx.shopify.partner
    ? PARTNER_API_NOT_SET_UP
    : run.isDry
      ? null
      : await syncPartnerApi(ctx);
  const { transactionsThrough, hasEventsQuery } = await ctx.db.installation.findFirstOrThrow();
  const partnerNotice = problem
    ? `${problem} Payments are checked only as far as they were read before.`
    : hasEventsQuery === false
      ? APP_EVENTS_FALLBACK_NOTICE
      : null;
  await ctx.db.reconciliationRun.update({
    where: { id: run.id },
    data: { partnerThrough: transactionsThrough ?? new Date(0), partnerNotice },
  });
}

/**
 * Moves a run to its next status. Returns null if the step is not allowed from the current status, for
 * example because the run was cancelled meanwhile.
 */
export async function advanceRun(
  tx: Tx,
  { clock }: Context,
  id: string,
  step: RunStep,
): Promise<ReconciliationRun | null> {
  await lock(tx, `run status ${id}`);
  const status = runStatusAfter(
    orNotFound(await tx.reconciliationRun.findUnique({ where: { id } }), "run").status,
    step,
  );
  const isOver = status === "done" || status === "cancelled";
  return (
    status &&
    tx.reconciliationRun.update({ where: { id }, data: { status, finishedAt: isOver ? clock.now() : null } })
  );
}

/** Allows a run to cancel and downgrade, and puts its held merchants back in its queue. */
export async function releaseHeldRunItems(tx: Tx, runId: string): Promise<void> {
  await tx.reconciliationRun.update({ where: { id: runId }, data: { mayCancel: true } });
  await tx.runItem.updateMany({ where: { runId, status: "held" }, data: { status: "waiting" } });
}

/**
 * Clears the held items of earlier, unconfirmed runs for each merchant that this run has synced, because
 * those items are out of date. An earlier run with no held items left is finished.
 */
async function supersedeHeldItems(tx: Tx, ctx: Context, runId: string): Promise<void> {
  for (const { id } of await tx.reconciliationRun.findMany({
    where: { status: "needs_confirmation", id: { lt: runId } },
  })) {
    await tx.$executeRaw`
      UPDATE "RunItem" earlier SET status = 'unchanged', change = NULL FROM "RunItem" later
      WHERE earlier."runId" = ${id}::uuid AND earlier.status = 'held'
        AND later."runId" = ${runId}::uuid AND later."merchantId" = earlier."merchantId" AND later.status <> 'unreachable'`;
    if (!(await tx.runItem.count({ where: { runId: id, status: "held" } })))
      await advanceRun(tx, ctx, id, "finish");
  }
}

/**
 * Concludes a run that has no merchants waiting. Cancellations and downgrades are held until this point, when
 * their number is known: a few are released, and many need a person's confirmation.
 */
async function concludeRun(ctx: Context, { id, isDry }: ReconciliationRun): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    if (!isDry) await supersedeHeldItems(tx, ctx, id);
    const held = isDry ? 0 : await tx.runItem.count({ where: { runId: id, status: "held" } });
    if (held === 0 || held > MAX_UNCONFIRMED_DOWNGRADES)
      await advanceRun(tx, ctx, id, held ? "ask" : "finish");
    else await releaseHeldRunItems(tx, id);
  });
}

async function workOnBatch(ctx: Context, id: string): Promise<void> {
  const { db } = ctx;
  const run = await db.reconciliationRun.findUnique({ where: { id, status: "running" } });
  if (!run) return;
  if (!run.partnerThrough) await syncPartnerForRun(ctx, run);
  const waiting = await db.runItem.findMany({ where: { runId: id, status: "waiting" }, take: BATCH_SIZE });
  if (waiting.length === 0) return concludeRun(ctx, run);
  const coverage = await loadCoverage(db);
  const work = async () => {
    for (let item = waiting.shift(); item; item = waiting.shift()) {
      const { merchantId } = item;
      if (!(await db.reconciliationRun.count({ where: { id, status: "running" } }))) return;
      await reconcileMerchant(ctx, run, coverage, merchantId).catch(async (err: unknown) => {
        log.error({ err, merchantId }, "Could not reconcile a merchant");
        const data = {
          status: "unreachable",
          problem: "A fault on our side. The server's log has the cause.",
        } as const;
        await db.runItem.updateMany({ where: { runId: id, merchantId }, data });
      });
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
}

/**
 * Works through one batch of a run. Returns false if another process holds the run's lock. The lock is
 * released if that process dies.
 */
export async function workOnRun(caller: Context, id: string): Promise<boolean> {
  const ctx = { ...caller, actor: { ...SYSTEM_ACTOR, name: "Reconciliation" } };
  return tryWithSessionLock(ctx.pool, `run ${id}`, () => workOnBatch(ctx, id));
}

export const reconciliationRunJob: Job<{ id: string }> = defineJob({
  name: "reconciliation_run",
  input: z.object({ id: z.uuid() }),
  async run(ctx, { id }) {
    if (
      (await workOnRun(ctx, id)) &&
      (await ctx.db.reconciliationRun.count({ where: { id, status: "running" } }))
    )
      await reconciliationRunJob.enqueue(ctx.db, ctx, { id });
  },
});
