import { Refusal } from "@/domain/errors";
import type { OperationStatus } from "@/domain/operation-lifecycle";
import { type Billing, lockBilling } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { waitFor } from "@/server/platform/wait-for";
import { checkOperationAtShopify } from "./check-at-shopify";
import { sendOperation } from "./send-operation";
import {
  findOperationByKey,
  type OperationDraft,
  type OperationRequest,
  storeOperation,
} from "./store-operation";

/** The steps that a caller of `performOperation` supplies to prepare its operation. */
export interface OperationSteps<Input> {
  /**
   * Finds an operation under another key that already fulfils the request. If there is one, nothing new is
   * stored.
   */
  existing?(tx: Tx, billing: Billing): Promise<Operation | null>;
  /** Runs before the lock is taken and anything is stored. It may call Shopify. */
  before?(): Promise<void>;
  /** Validates the request under the merchant's lock, and returns the operation to send. */
  draft(tx: Tx, billing: Billing): Promise<OperationDraft<Input>>;
}

/**
 * Refuses while the merchant has an unsettled operation of the same kind. Otherwise a retry could extend a
 * trial or charge a merchant twice, and nobody could tell afterwards that only one was meant.
 */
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

/**
 * Sends a stored operation and checks Shopify. Returns the operation if it succeeded, and otherwise throws a
 * refusal that explains the outcome.
 */
export async function sendAndConfirm(ctx: Context, stored: Operation): Promise<Operation> {
  const current = () => ctx.db.operation.findUniqueOrThrow({ where: { id: stored.id } });
  if (stored.status !== "succeeded") {
    if (stored.status === "queued") await sendOperation(ctx, stored);
    // If another request is sending this operation, as after a double click, wait for its outcome.
    await waitFor(ctx.shopify.timeoutMs * 2, async () => (await current()).status !== "sending");
    await checkOperationAtShopify(ctx, stored);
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

async function prepareOperation<Input>(
  ctx: Context,
  request: OperationRequest,
  { existing, before, draft }: OperationSteps<Input>,
): Promise<Operation> {
  const earlier = async (tx: Tx, billing: Billing) =>
    (await findOperationByKey(tx, request)) ?? (await existing?.(tx, billing));

  await before?.();
  return ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, request.merchantId);
    return (await earlier(tx, billing)) ?? storeOperation(tx, ctx, request, await draft(tx, billing));
  });
}

/**
 * Frees the key of an operation that failed before it reached Shopify, so that a retry with that key is sent.
 * Such an operation has no result that the retry could return.
 */
async function freeUnusedKey({ db }: Context, earlier: Operation | null): Promise<void> {
  if (earlier?.status !== "failed" || earlier.refused) return;
  const { id, key } = earlier;
  await db.operation.updateMany({
    where: { id, key },
    data: { key: `${key} (unsent ${id})`, status: "dismissed" },
  });
}

/**
 * Stores, sends and confirms a write to Shopify that a person or the app requested. A repeated request with
 * the same idempotency key returns the first result.
 */
export async function performOperation<Input>(
  ctx: Context,
  request: OperationRequest,
  steps: OperationSteps<Input>,
): Promise<Operation> {
  const findByKey = () => findOperationByKey(ctx.db, request);
  await freeUnusedKey(ctx, await findByKey());
  // If preparing fails, look the key up again. A concurrent request with the same key may have stored the
  // operation meanwhile, and that may be the reason why this request was refused.
  const operation =
    (await findByKey()) ??
    (await prepareOperation(ctx, request, steps).catch(
      async (error) => (await findByKey()) ?? Promise.reject<Operation>(error),
    ));
  return sendAndConfirm(ctx, operation);
}
