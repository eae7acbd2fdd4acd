import { MINUTE_MS } from "@/domain/time";
import { adminFor, partnerFor } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { requireSandboxInDemo } from "@/server/platform/sandbox-url";
import { sendBillingEvent } from "@/shopify/app-events";
import { ShopifyFault, ShopifyRefusal } from "@/shopify/errors";
import type { MutationResult } from "@/shopify/graphql";
import { advanceOperation, auditOutcome } from "./advance-operation";
import { operationKindOf } from "./kind-registry";
import type { ShopifyClients } from "./operation-kind";
import { STALLED_AFTER_MS } from "./store-operation";

const MAX_ATTEMPTS = 6;

/**
 * Returns when to check an operation next: after 2, 4, 8, 16 and then 32 minutes. After that it returns null,
 * and a person must settle the operation.
 */
export function nextOperationCheckAt({ clock }: Context, attempts: number): Date | null {
  return attempts < MAX_ATTEMPTS ? new Date(clock.now().getTime() + 2 ** attempts * MINUTE_MS) : null;
}

function clientsFor(ctx: Context, merchantId: string): ShopifyClients {
  return {
    admin: {
      request: async (document, variables) => (await adminFor(ctx, merchantId)).request(document, variables),
    },
    partner: () => partnerFor(ctx),
    sendEvent: (event) => sendBillingEvent({ ...ctx.shopify, sandboxUrl: requireSandboxInDemo(ctx) }, event),
  };
}

async function markSucceeded(
  tx: Tx,
  ctx: Context,
  operation: Operation,
  result: MutationResult,
): Promise<void> {
  const done = await advanceOperation(tx, operation, "succeed", {
    confirmationUrl: result.confirmationUrl,
    problem: null,
  });
  // Run the hook even if a sync has already settled the operation, because only the reply has the approval
  // link.
  await operationKindOf(ctx, operation).succeeded(tx, result);
  if (done) await auditOutcome(tx, ctx, done, "accepted by Shopify");
  else
    await tx.operation.update({
      where: { id: operation.id },
      data: { confirmationUrl: result.confirmationUrl },
    });
}

export async function markOutcomeUnknown(
  tx: Tx,
  ctx: Context,
  operation: Operation,
  problem: string,
): Promise<void> {
  const lost = await advanceOperation(tx, operation, "lose", {
    problem,
    dueAt: nextOperationCheckAt(ctx, operation.attempts),
  });
  if (lost) await operationKindOf(ctx, lost).lost(tx);
  if (lost?.attempts === 1) await auditOutcome(tx, ctx, lost, `outcome unknown. ${problem}`);
}

async function markFailed(
  tx: Tx,
  ctx: Context,
  operation: Operation,
  error: ShopifyFault | ShopifyRefusal,
): Promise<void> {
  const refused = error instanceof ShopifyRefusal;
  const kind = operationKindOf(ctx, operation);
  const dueAt = kind.repeatable && !refused ? nextOperationCheckAt(ctx, operation.attempts) : null;
  const failed = await advanceOperation(tx, operation, "fail", { problem: error.message, refused, dueAt });
  if (!failed) return;
  if (!kind.repeatable) await kind.abandoned(tx);
  if (failed.attempts === 1 || refused)
    await auditOutcome(tx, ctx, failed, `${refused ? "refused by Shopify" : "not sent"}. ${error.message}`);
}

/**
 * Sends a queued operation, or resends a repeatable one, and records the outcome. Returns false if the
 * operation's status does not allow sending.
 *
 * The status "sending" is committed before the call is made. After a crash the outcome is therefore treated
 * as unknown, and an operation that is not repeatable is never sent twice.
 */
export async function sendOperation(ctx: Context, operation: Operation): Promise<boolean> {
  const kind = operationKindOf(ctx, operation);
  const step = operation.status === "queued" || !kind.repeatable ? "send" : "resend";
  const dueAt = new Date(ctx.clock.now().getTime() + STALLED_AFTER_MS);
  const sending = await ctx.db.$transaction((tx) =>
    advanceOperation(tx, operation, step, { dueAt, attempts: { increment: 1 } }),
  );
  if (!sending) return false;

  try {
    const result = await kind.send(clientsFor(ctx, operation.merchantId));
    await ctx.db.$transaction((tx) => markSucceeded(tx, ctx, sending, result));
  } catch (error) {
    if (!(error instanceof ShopifyFault || error instanceof ShopifyRefusal)) throw error;
    // If a retry does not reach Shopify, the outcome of the earlier attempt is still unknown.
    const isUnknown = error instanceof ShopifyFault && (error.mayHaveActed || operation.status === "unknown");
    await ctx.db.$transaction((tx) =>
      isUnknown ? markOutcomeUnknown(tx, ctx, sending, error.message) : markFailed(tx, ctx, sending, error),
    );
  }
  return true;
}
