// Reads from the Admin API the orders whose webhooks may have been missed.

import { z } from "zod";
import { isTransientFailure } from "@/domain/connection";
import { Refusal } from "@/domain/errors";
import { dayField } from "@/domain/fields";
import { formatCount, plural } from "@/domain/text";
import { addDays, formatDay, startOfDay } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { adminFor } from "@/server/gateway/clients";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob, type Job } from "@/server/platform/queue";
import { ORDER_VISIBILITY_DAYS, readOrders } from "@/shopify/admin/orders";
import { readBilling } from "@/shopify/admin/queries";
import { ShopifyFault } from "@/shopify/errors";
import { recordOrder } from "./record-order";

export const backfillRequest = merchantIdInput.extend({ since: dayField });

const progress = backfillRequest.extend({
  cursor: z.string().nullable().default(null),
  read: z.number().default(0),
  taken: z.number().default(0),
});

type BackfillProgress = z.infer<typeof progress>;

function recordFailure(ctx: Context, { merchantId, read }: BackfillProgress, cause: string): Promise<void> {
  const summary = `The backfill stopped after ${plural(read, "order")}. ${cause}`;
  return audit(ctx.db, ctx, { kind: "order.backfilled", summary, merchantId, succeeded: false });
}

async function backfillPage(ctx: Context, state: BackfillProgress): Promise<void> {
  const { merchantId } = state;
  const [now, since] = [ctx.clock.now(), startOfDay(state.since)];
  const admin = await adminFor(ctx, merchantId);
  const { orders, next } = await readOrders(admin, since, state.cursor);
  const horizon = addDays(now, -ORDER_VISIBILITY_DAYS);
  const isLimited =
    !next && since < horizon && !(await readBilling(admin)).scopes.includes("read_all_orders");

  await ctx.db.$transaction(async (tx) => {
    const read = state.read + orders.length;
    let { taken } = state;
    for (const order of orders)
      if (["added", "changed"].includes(await recordOrder(tx, ctx, merchantId, order, now))) taken++;
    if (next) return backfillJob.enqueue(tx, ctx, { ...state, cursor: next, read, taken });
    if (!ctx.actor.staffId && taken === 0 && !isLimited) return;

    const limit = ` The app lacks read_all_orders, so Shopify showed no order from before ${formatDay(horizon)}. Import an export for those.`;
    const summary = `Backfilled since ${formatDay(since)}: ${plural(read, "order")} read, ${formatCount(taken)} new or changed.${isLimited ? limit : ""}`;
    await audit(tx, ctx, { kind: "order.backfilled", summary, merchantId, succeeded: !isLimited });
  });
}

/**
 * Backfills one page of orders, and queues itself for the next page, so that a restart resumes where it
 * stopped.
 */
export const backfillJob: Job<BackfillProgress> = defineJob({
  name: "orders_backfill",
  input: progress,
  run: (ctx, state) =>
    backfillPage(ctx, state).catch((error: unknown) => {
      if (error instanceof ShopifyFault && !isTransientFailure(error.state))
        return recordFailure(ctx, state, error.message);
      throw error;
    }),
  giveUp: {
    afterAttempts: 9,
    report: (ctx, state) => recordFailure(ctx, state, "Shopify kept failing. Start it again."),
  },
});

export const queueBackfill = (tx: Tx, ctx: Context, request: z.infer<typeof backfillRequest>) =>
  backfillJob.enqueue(tx, ctx, progress.parse(request));

export async function startBackfill(ctx: Context, request: z.infer<typeof backfillRequest>): Promise<void> {
  if (startOfDay(request.since) > ctx.clock.now())
    throw new Refusal("invalid", "Choose today or an earlier day.", "since");
  const install = await ctx.db.install.findUnique({ where: { merchantId: request.merchantId } });
  if (!install || install.state === "uninstalled")
    throw new Refusal("conflict", "The app is not installed on this shop.");
  await queueBackfill(ctx.db, ctx, request);
}
