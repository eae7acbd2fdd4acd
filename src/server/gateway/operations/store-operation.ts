import { Refusal } from "@/domain/errors";
import type { LabelledValues } from "@/domain/labelled-values";
import { MINUTE_MS } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation, Prisma } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import type { OperationKind } from "./operation-kind";

/** Longer than any call with its retries. An operation that has not moved by then has lost its process. */
export const STALLED_AFTER_MS = 3 * MINUTE_MS;

export interface OperationRequest {
  merchantId: string;
  key: string;
  /** What was asked for, in the asker's own terms. A key that we derive from the thing itself needs none. */
  request?: unknown;
}

export interface OperationDraft<Input> {
  kind: OperationKind<Input>;
  input: NoInfer<Input>;
  subjectId?: string;
  /** A noun phrase, such as "Offer of Growth". */
  summary: string;
  reason?: string;
  change?: { before?: LabelledValues; after?: LabelledValues };
}

const hashOf = ({ request = null }: OperationRequest): string => sha256(JSON.stringify(request));

/** The operation that this key has already made. The same key with other values is refused. */
export async function findOperationByKey(db: Tx, ask: OperationRequest): Promise<Operation | null> {
  const { merchantId, key } = ask;
  const operation = await db.operation.findUnique({ where: { merchantId_key: { merchantId, key } } });
  if (operation && operation.requestHash !== hashOf(ask)) {
    throw new Refusal(
      "conflict",
      `This key was used for something else: ${operation.summary}. Check the history before trying again.`,
    );
  }
  return operation;
}

/** Call it under the merchant's lock. If the caller dies before sending, the sweep sends it. */
export function storeOperation<Input>(
  tx: Tx,
  { actor, clock }: Context,
  ask: OperationRequest,
  { kind, input, ...draft }: OperationDraft<Input>,
): Promise<Operation> {
  const now = clock.now();
  return tx.operation.create({
    data: {
      ...draft,
      ...{
        merchantId: ask.merchantId,
        key: ask.key,
        requestHash: hashOf(ask),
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

/** For an operation whose key says all about it. Null if it is stored already. */
export async function storeOnce<Input>(
  tx: Tx,
  ctx: Context,
  ask: OperationRequest,
  draft: OperationDraft<Input>,
): Promise<Operation | null> {
  return (await findOperationByKey(tx, ask)) ? null : storeOperation(tx, ctx, ask, draft);
}
