import { isTransientFailure } from "@/domain/connection";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";
import { log } from "@/server/platform/log";
import { checkOperationAtShopify } from "./check-at-shopify";
import { operationKindOf } from "./kind-registry";
import { markOutcomeUnknown, nextOperationCheckAt, sendOperation } from "./send-operation";

/**
 * Sends an operation, and then checks Shopify. The merchant's plan may have changed since the operation was
 * stored, so only Shopify can show what a late write applied to.
 */
async function sendAndCheck(ctx: Context, operation: Operation): Promise<void> {
  if (await sendOperation(ctx, operation)) await checkOperationAtShopify(ctx, operation);
}

/**
 * Checks at Shopify whether an operation happened. If it is still unsettled, a repeatable operation is sent
 * again, and any other is scheduled for another check.
 */
export async function checkAndResend(ctx: Context, known: Operation): Promise<void> {
  const { id } = known;
  await checkOperationAtShopify(ctx, known);
  const operation = await ctx.db.operation.findUniqueOrThrow({ where: { id } });
  if (operationKindOf(ctx, operation).repeatable) return sendAndCheck(ctx, operation);
  const attempts = operation.attempts + 1;
  await ctx.db.operation.updateMany({
    where: { id, status: "unknown" },
    data: { attempts, dueAt: nextOperationCheckAt(ctx, attempts) },
  });
}

/**
 * Checks Shopify and then sends a queued operation, which may have become obsolete while it waited. The
 * operation stays queued for as long as Shopify is temporarily unreachable.
 */
export async function checkThenSend(ctx: Context, operation: Operation): Promise<void> {
  const { id } = operation;
  const fault = await checkOperationAtShopify(ctx, operation);
  if (fault && isTransientFailure(fault.state)) {
    await ctx.db.operation.updateMany({
      where: { id, status: "queued" },
      data: { dueAt: nextOperationCheckAt(ctx, 3) },
    });
    return;
  }
  await sendAndCheck(ctx, operation);
}

async function followUp(ctx: Context, operation: Operation): Promise<void> {
  if (operation.status === "queued") return checkThenSend(ctx, operation);
  if (operation.status === "sending")
    await ctx.db.$transaction((tx) =>
      markOutcomeUnknown(tx, ctx, operation, "Tallyhouse stopped before Shopify had answered."),
    );
  await checkAndResend(ctx, operation);
}

/**
 * Sends, checks or retries the operations that are due, including those left behind by a process that died.
 */
export async function followUpOperations(ctx: Context): Promise<void> {
  const due = { dueAt: { lte: ctx.clock.now() } };
  for (const { id } of await ctx.db.operation.findMany({
    where: due,
    select: { id: true },
    orderBy: [{ dueAt: "asc" }, { id: "asc" }],
    take: 200,
  })) {
    // Reload the operation, because following up the earlier operations may have taken minutes.
    const operation = await ctx.db.operation.findUnique({ where: { id, ...due } });
    if (operation)
      await followUp(ctx, operation).catch((err: unknown) =>
        log.error({ err, operation: id }, "Could not follow up an operation"),
      );
  }
}
