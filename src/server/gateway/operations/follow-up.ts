import { isTransientFailure } from "@/domain/connection";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";
import { log } from "@/server/platform/log";
import { kindOf } from "./kind-registry";
import { lookAtShopify } from "./look-at-shopify";
import { markOutcomeUnknown, nextLook, sendOperation } from "./send-operation";

/** Only a reading shows where a late write landed: the plan may have changed since it was stored. */
async function sendAndLook(ctx: Context, operation: Operation): Promise<void> {
  if (await sendOperation(ctx, operation)) await lookAtShopify(ctx, operation);
}

/** Looks at Shopify first. Only an operation that is safe to repeat is then sent again. */
export async function checkAndResend(ctx: Context, known: Operation): Promise<void> {
  const { id } = known;
  await lookAtShopify(ctx, known);
  const operation = await ctx.db.operation.findUniqueOrThrow({ where: { id } });
  if (kindOf(ctx, operation).repeatable) return sendAndLook(ctx, operation);
  const attempts = operation.attempts + 1;
  await ctx.db.operation.updateMany({
    where: { id, status: "unknown" },
    data: { attempts, dueAt: nextLook(ctx, attempts) },
  });
}

/** For a queued operation that may have been overtaken. It waits for as long as Shopify cannot be read. */
export async function sendAfterLooking(ctx: Context, operation: Operation): Promise<void> {
  const { id } = operation;
  const fault = await lookAtShopify(ctx, operation);
  if (fault && isTransientFailure(fault.state)) {
    await ctx.db.operation.updateMany({ where: { id, status: "queued" }, data: { dueAt: nextLook(ctx, 3) } });
    return;
  }
  await sendAndLook(ctx, operation);
}

async function followUp(ctx: Context, operation: Operation): Promise<void> {
  if (operation.status === "queued") return sendAfterLooking(ctx, operation);
  if (operation.status === "sending")
    await ctx.db.$transaction((tx) =>
      markOutcomeUnknown(tx, ctx, operation, "Tallyhouse stopped before Shopify had answered."),
    );
  await checkAndResend(ctx, operation);
}

export async function followUpOperations(ctx: Context): Promise<void> {
  const due = { dueAt: { lte: ctx.clock.now() } };
  for (const { id } of await ctx.db.operation.findMany({
    where: due,
    select: { id: true },
    orderBy: [{ dueAt: "asc" }, { id: "asc" }],
    take: 200,
  })) {
    // Read again, since those before it may have taken minutes.
    const operation = await ctx.db.operation.findUnique({ where: { id, ...due } });
    if (operation)
      await followUp(ctx, operation).catch((err: unknown) =>
        log.error({ err, operation: id }, "Could not follow up an operation"),
      );
  }
}
