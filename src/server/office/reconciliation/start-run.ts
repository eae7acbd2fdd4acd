import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { loadMerchant, merchantFilterSql, merchantQuery } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";
import { reconciliationRunJob } from "./work-on-run";

export const runRequest = z.object({
  key: idempotencyKeyField,
  isDry: z.boolean().default(false),
  /** The run covers this merchant, or else the merchants that match `filter`. With neither, it covers all. */
  merchantId: z.uuid().optional(),
  filter: merchantQuery.pick({ q: true, status: true, planId: true, platform: true }).partial().default({}),
});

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
