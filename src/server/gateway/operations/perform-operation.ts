import { Refusal } from "@/domain/errors";
import type { OperationStatus } from "@/domain/operation-lifecycle";
import { type Billing, lockBilling } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { waitFor } from "@/server/platform/wait-for";
import { lookAtShopify } from "./look-at-shopify";
import { sendOperation } from "./send-operation";
import {
  findOperationByKey,
  type OperationDraft,
  type OperationRequest,
  storeOperation,
} from "./store-operation";

export interface OperationSteps<Input> {
  /** An operation under another key that already gives the asker what they want. */
  existing?(tx: Tx, billing: Billing): Promise<Operation | null>;
  /** Runs before the lock is taken and anything is stored. It may call Shopify. */
  before?(): Promise<void>;
  /** Checks the request against that state under the merchant's lock, and says what to send. */
  draft(tx: Tx, billing: Billing): Promise<OperationDraft<Input>>;
}

/** Two trial extensions or two charges that were meant as one cannot be told apart afterwards. */
export async function refuseWhileUnsettled(
  tx: Tx,
  merchantId: string,
  kind: string,
  statuses: OperationStatus[] = ["queued", "sending", "unknown"],
): Promise<void> {
  const open = await tx.operation.findFirst({
    where: { merchantId, kind, status: { in: statuses } },
  });
  if (open)
    throw new Refusal(
      "conflict",
      `"${open.summary}" may have reached Shopify. Settle it under Operations first.`,
    );
}

/** Sends a stored operation, reads Shopify again, and returns it only if it succeeded. */
export async function sendAndConfirm(ctx: Context, stored: Operation): Promise<Operation> {
  const current = () => ctx.db.operation.findUniqueOrThrow({ where: { id: stored.id } });
  if (stored.status !== "succeeded") {
    if (stored.status === "queued") await sendOperation(ctx, stored);
    // A second click waits for the first one's answer.
    await waitFor(ctx.shopify.timeoutMs * 2, async () => (await current()).status !== "sending");
    await lookAtShopify(ctx, stored);
  }

  const operation = await current();
  const { status, summary, problem, refused } = operation;
  if (status === "succeeded") return operation;
  if (status === "dismissed") throw new Refusal("conflict", `${summary} was not carried out.`);
  if (status !== "failed") {
    throw new Refusal(
      "outcome_unknown",
      `${summary}: Shopify did not answer, so it may or may not have happened. Tallyhouse keeps looking. See Operations.`,
    );
  }
  throw refused
    ? new Refusal("shopify_refused", `${summary} was refused by Shopify: ${problem}`)
    : new Refusal("shopify_unavailable", `${summary} was not sent. ${problem}`);
}

async function prepare<Input>(
  ctx: Context,
  ask: OperationRequest,
  { existing, before, draft }: OperationSteps<Input>,
): Promise<Operation> {
  const earlier = async (tx: Tx, billing: Billing) =>
    (await findOperationByKey(tx, ask)) ?? (await existing?.(tx, billing));

  await before?.();
  return ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, ask.merchantId);
    return (await earlier(tx, billing)) ?? storeOperation(tx, ctx, ask, await draft(tx, billing));
  });
}

/** A call that never reached Shopify has no result to repeat, so its key may try again. */
async function freeUnusedKey({ db }: Context, earlier: Operation | null): Promise<void> {
  if (earlier?.status !== "failed" || earlier.refused) return;
  const { id, key } = earlier;
  await db.operation.updateMany({
    where: { id, key },
    data: { key: `${key} (unsent ${id})`, status: "dismissed" },
  });
}

/** The one way in which a person or the app writes to Shopify. The same key gives the first result. */
export async function performOperation<Input>(
  ctx: Context,
  ask: OperationRequest,
  steps: OperationSteps<Input>,
): Promise<Operation> {
  const asked = () => findOperationByKey(ctx.db, ask);
  await freeUnusedKey(ctx, await asked());
  // A twin request may have done the work meanwhile, and be the very reason that this one is refused.
  const operation =
    (await asked()) ??
    (await prepare(ctx, ask, steps).catch(
      async (error) => (await asked()) ?? Promise.reject<Operation>(error),
    ));
  return sendAndConfirm(ctx, operation);
}
