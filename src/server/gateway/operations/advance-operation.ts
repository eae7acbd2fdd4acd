import type { LabelledValues } from "@/domain/labelled-values";
import { type OperationStep, operationStatusAfter } from "@/domain/operation-lifecycle";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Actor, Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation, Prisma } from "@/server/platform/generated/client";
import { kindOf } from "./kind-registry";

/** Takes one step of the lifecycle. Null if someone else has taken the operation elsewhere. */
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

/** The entry goes under the name of whoever asked for the operation, whichever process finished it. */
export function auditOutcome(tx: Tx, ctx: Context, operation: Operation, outcome: string): Promise<void> {
  const { merchantId, summary, status, reason, subjectId, change } = operation;
  const { name, quiet } = kindOf(ctx, operation);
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
