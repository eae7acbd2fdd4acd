import type { z } from "zod";
import type { ImportStatus } from "@/domain/orders/import-lifecycle";
import type { ReducingChange } from "@/server/platform/approval-limit";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import type { OrderImport } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";
import { defineJob, type Job } from "@/server/platform/queue";
import { advanceImport, importIdInput } from "./advance-import";

export interface ImportJobContext {
  tx: Tx;
  ctx: Context;
  orderImport: OrderImport;
  /**
   * Saves the progress outside the job's transaction, so that staff see it at once. Throws if the import has
   * been discarded meanwhile.
   */
  reportProgress(fraction: number): Promise<void>;
}

function progressReporter({ db }: Context, { id, status }: OrderImport): ImportJobContext["reportProgress"] {
  let shown = 0;
  return async (fraction) => {
    const progress = Math.min(99, Math.floor(fraction * 100));
    if (progress === shown) return;
    shown = progress;
    const { count } = await db.orderImport.updateMany({ where: { id, status }, data: { progress } });
    if (count === 0) throw new Error("The import was discarded");
  };
}

/**
 * Does a stage that changes orders, within the approval limit of whoever asked for it. Over the limit, the import
 * returns to its earlier status, and shows why.
 */
export async function changeOrdersWithinLimit(
  { tx, ctx, orderImport: { id, merchantId } }: ImportJobContext,
  change: Omit<ReducingChange, "merchantId">,
  make: () => Promise<void>,
): Promise<void> {
  const problem = await ctx.ports.applyOrHold(tx, ctx, { ...change, merchantId }, make);
  if (problem) await advanceImport(tx, id, "fail", { problem });
}

/**
 * Defines a job that does one stage of an import in one transaction. A crash therefore leaves no partial
 * work, and the job does nothing if the import is no longer in that stage.
 */
export function defineImportJob(
  name: string,
  stage: { during: ImportStatus; failure: string },
  work: (job: ImportJobContext) => Promise<void>,
): Job<z.infer<typeof importIdInput>> {
  const lockIfInStage = async (tx: Tx, id: string) => {
    await lock(tx, `import ${id}`);
    return tx.orderImport.findUnique({ where: { id, status: stage.during } });
  };
  return defineJob({
    name,
    input: importIdInput,
    async run(ctx, { importId }) {
      try {
        await ctx.db.$transaction(async (tx) => {
          const orderImport = await lockIfInStage(tx, importId);
          if (orderImport)
            await work({ tx, ctx, orderImport, reportProgress: progressReporter(ctx, orderImport) });
        }, LONG_TRANSACTION);
      } catch (error) {
        const isStillInStage = await ctx.db.orderImport.count({
          where: { id: importId, status: stage.during },
        });
        if (isStillInStage) throw error;
      }
    },
    giveUp: {
      afterAttempts: 4,
      report: (ctx, { importId }) =>
        ctx.db.$transaction(async (tx) => {
          if (!(await lockIfInStage(tx, importId))) return;
          const problem = `${stage.failure} because of a fault on our side, and no order was changed. The server's log has the cause.`;
          const { merchantId, fileName } = await advanceImport(tx, importId, "fail", { problem });
          await audit(tx, ctx, {
            kind: "import.failed",
            summary: `${stage.failure}: ${fileName}`,
            merchantId,
            subjectId: importId,
            succeeded: false,
          });
        }),
    },
  });
}
