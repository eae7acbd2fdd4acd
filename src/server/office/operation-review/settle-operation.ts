import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import { confirmingStep } from "@/domain/operation-lifecycle";
import { lockBilling } from "@/server/accounts/merchants";
import { updateCollection } from "@/server/books/invoices";
import { advanceOperation, checkAndResend, operationKindOf } from "@/server/gateway/operations";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";

export const operationIdInput = z.object({ id: z.uuid() });
export const settleOperationInput = operationIdInput.extend({ happened: z.boolean(), reason: reasonField });

const loadOperation = async ({ db }: Context, id: string): Promise<Operation> =>
  orNotFound(await db.operation.findUnique({ where: { id } }), "operation");

/** Records whether an operation happened, as a person saw it at Shopify. The operation is not sent again. */
export async function settleOperation(
  ctx: Context,
  { id, happened, reason }: z.infer<typeof settleOperationInput>,
): Promise<void> {
  const operation = await loadOperation(ctx, id);
  const { summary, merchantId, subjectId } = operation;
  const kind = operationKindOf(ctx, operation);
  const step = happened ? confirmingStep(operation.status, kind.canBeDoneByHand) : "dismiss";
  await ctx.db.$transaction(async (tx) => {
    if (!step || !(await advanceOperation(tx, operation, step))) {
      throw new Refusal(
        "conflict",
        "This operation has been settled meanwhile, or is being sent. Reload to see its status.",
      );
    }
    if (!happened && (kind.repeatable || operation.status !== "failed")) await kind.abandoned(tx);
    if (happened) await kind.confirmed(tx);
    await updateCollection(tx, ctx, await lockBilling(tx, merchantId));
    const verdict = happened ? "settled as done" : "closed as not done";
    await audit(tx, ctx, {
      kind: kind.name,
      summary: `${summary}: ${verdict}`,
      merchantId,
      subjectId: subjectId ?? undefined,
      reason,
    });
  });
}

/** Checks an operation at Shopify, resends it if that is safe, and returns its new status. */
export async function checkOperation(ctx: Context, id: string): Promise<Pick<Operation, "status">> {
  await checkAndResend(ctx, await loadOperation(ctx, id));
  return { status: (await loadOperation(ctx, id)).status };
}
