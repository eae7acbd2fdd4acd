import type { LabelledValues } from "@/domain/labelled-values";
import { type OperationStep, operationStatusAfter } from "@/domain/operation-lifecycle";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Actor, Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation, Prisma } from "@/server/platform/generated/client";
import { operationKindOf } from "./kind-registry";

/**
 * Moves an operation one step through its lifecycle, under the merchant's lock. Returns null if the
 * operation's current status does not allow the step, as when another process has already moved it.
 */
export async function advanceOperation(
  tx: Tx,
  { id, merchantId }: Operation,
  step: OperationStep,
  data: Prisma.OperationUpdateInput = {},
): Promise<Operation | null> {
  await takeMerchantLock(tx, merchantId);
  const current = await tx.operation.findUniqueOrThrow({ where: { id } });
  const status = operationStatusAfter(current.status, step);
  return status && tx.operation.update({ where: { id }, data: { status, dueAt: null, ...data } });
}

/**
 * Writes an operation's outcome to the audit log. The entry names whoever requested the operation, whichever
 * process finished it.
 */
export function auditOutcome(tx: Tx, ctx: Context, operation: Operation, outcome: string): Promise<void> {
  const { merchantId, summary, status, reason, subjectId, change } = operation;
  const { name, quiet } = operationKindOf(ctx, operation);
  if (quiet && status === "succeeded") return Promise.resolve();
  const actor = operation.actor as unknown as Actor;
  return audit(
    tx,
    { ...ctx, actor },
    {
      ...(change as { before?: LabelledValues; after?: LabelledValues } | null),
      kind: name,
      summary: `${summary}: ${outcome}`,
      merchantId,
      subjectId: subjectId ?? undefined,
      reason: reason ?? undefined,
      succeeded: status === "succeeded",
    },
  );
}
