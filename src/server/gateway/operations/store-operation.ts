import { Refusal } from "@/domain/errors";
import type { LabelledValues } from "@/domain/labelled-values";
import { MINUTE_MS } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation, Prisma } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import type { OperationKind } from "./operation-kind";

/**
 * How long an operation may stay queued or sending before its process is presumed dead. This is longer than
 * any call takes with its retries.
 */
export const STALLED_AFTER_MS = 3 * MINUTE_MS;

export interface OperationRequest {
  merchantId: string;
  key: string;
  /**
   * The caller's input, which is hashed to detect a key that is reused with other values. It can be left out
   * if the key is derived from the operation's subject.
   */
  request?: unknown;
}

export interface OperationDraft<Input> {
  kind: OperationKind<Input>;
  input: NoInfer<Input>;
  subjectId?: string;
  /** Describes the operation in a noun phrase, such as "Offer of Growth". */
  summary: string;
  reason?: string;
  change?: { before?: LabelledValues; after?: LabelledValues };
}

const hashOf = ({ request = null }: OperationRequest): string => sha256(JSON.stringify(request));

/**
 * Returns the operation stored under the request's key, or null. Refuses a key that was used with other
 * values.
 */
export async function findOperationByKey(db: Tx, request: OperationRequest): Promise<Operation | null> {
  const { merchantId, key } = request;
  const operation = await db.operation.findUnique({ where: { merchantId_key: { merchantId, key } } });
  if (operation && operation.requestHash !== hashOf(request)) {
    throw new Refusal(
      "conflict",
      `This key was used for something else: ${operation.summary}. Check the history before trying again.`,
    );
  }
  return operation;
}

/**
 * Stores an operation as queued. If the caller dies before sending it, the follow-up job sends it. Call this
 * function under the merchant's lock.
 */
export function storeOperation<Input>(
  tx: Tx,
  { actor, clock }: Context,
  request: OperationRequest,
  { kind, input, ...draft }: OperationDraft<Input>,
): Promise<Operation> {
  const now = clock.now();
  return tx.operation.create({
    data: {
      ...draft,
      ...{
        merchantId: request.merchantId,
        key: request.key,
        requestHash: hashOf(request),
        kind: kind.name,
        actor: { ...actor },
      },
      input: input as Prisma.InputJsonValue,
      status: "queued",
      createdAt: now,
      dueAt: new Date(now.getTime() + STALLED_AFTER_MS),
    },
  });
}

/** Stores an operation whose key fully identifies it. Returns null if the operation is already stored. */
export async function storeOperationOnce<Input>(
  tx: Tx,
  ctx: Context,
  request: OperationRequest,
  draft: OperationDraft<Input>,
): Promise<Operation | null> {
  return (await findOperationByKey(tx, request)) ? null : storeOperation(tx, ctx, request, draft);
}
