// Approves, rejects or withdraws a request to lower what was billed.

import { z } from "zod";
import { SELF_APPROVAL_MESSAGE } from "@/domain/credits/lifecycle";
import { orNotFound, Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import { excludeOrder, orderExclusionInput } from "@/server/books/invoices";
import { endBilling, endBillingInput, recordTerms, recordTermsInput } from "@/server/channels/recorded-terms";
import { confirmImport, importConfirmation, importIdInput, undoImport } from "@/server/metering/imports";
import { lockOrders } from "@/server/metering/orders";
import { reverseUsage, usageReversalInput } from "@/server/metering/usage";
import type { ReducingAction } from "@/server/platform/approval-limit";
import { actorFor, type Context, type StaffContext } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import type { Reduction } from "@/server/platform/generated/client";
import { auditReduction, WAITING_STATUSES } from "./stored-reduction";

export const reductionIdInput = z.object({ id: z.uuid("This request does not exist.") });
export const reductionWithReason = reductionIdInput.extend({ reason: reasonField });

/** Runs each action again from its stored input. `applyOrHold` then finds the approval, and lets the change pass. */
const ACTIONS: Record<string, (ctx: Context, input: unknown) => Promise<void>> = {
  reverse_usage: (ctx, input) => reverseUsage(ctx, usageReversalInput.parse(input)),
  record_terms: (ctx, input) => recordTerms(ctx, recordTermsInput.parse(input)),
  end_billing: (ctx, input) => endBilling(ctx, endBillingInput.parse(input)),
  exclude_order: (ctx, input) => excludeOrder(ctx, orderExclusionInput.parse(input)),
  apply_import: (ctx, input) => confirmImport(ctx, importConfirmation.parse(input)),
  undo_import: (ctx, input) => undoImport(ctx, importIdInput.parse(input).importId),
} satisfies Record<ReducingAction, (ctx: Context, input: unknown) => Promise<void>>;

/** Runs `work` on a request, under the lock that `applyOrHold` holds. */
function withRequest<Result>(
  { db }: Context,
  id: string,
  work: (tx: Tx, request: Reduction) => Promise<Result>,
): Promise<Result> {
  return db.$transaction(async (tx) => {
    const load = async () => orNotFound(await tx.reduction.findUnique({ where: { id } }), "request");
    await lockOrders(tx, (await load()).merchantId);
    return work(tx, await load());
  }, LONG_TRANSACTION);
}

function requireOtherPerson({ staff }: StaffContext, { requestedById }: Reduction): void {
  if (staff.id === requestedById) throw new Refusal("forbidden", SELF_APPROVAL_MESSAGE);
}

function requireWaiting({ status }: Reduction): void {
  if (!WAITING_STATUSES.includes(status))
    throw new Refusal("conflict", `This request has been ${status} meanwhile. Reload the page.`);
}

/**
 * Approves a request, and makes its change in the requester's name. The approval covers no more than the amount
 * on the request. Approving again makes the change only if it has not been made yet.
 */
export async function approveReduction(ctx: StaffContext, id: string): Promise<void> {
  const request = await withRequest(ctx, id, async (tx, found) => {
    requireOtherPerson(ctx, found);
    if (found.status === "applied") return null;
    requireWaiting(found);
    if (found.status === "approved") return found;
    await auditReduction(tx, ctx, found, { kind: "credit.reduction_approved", what: "Approved lowering" });
    return tx.reduction.update({
      where: { id },
      data: { status: "approved", decidedBy: ctx.staff.name, decidedAt: ctx.clock.now() },
    });
  });
  if (!request) return;
  const actor = actorFor({ id: request.requestedById, name: request.requestedBy });
  await orNotFound(ACTIONS[request.action], "kind of change")({ ...ctx, actor }, request.input);
}

function endRequest(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof reductionWithReason>,
  status: "rejected" | "withdrawn",
  requireAllowed: (request: Reduction) => void,
): Promise<void> {
  return withRequest(ctx, id, async (tx, request) => {
    requireAllowed(request);
    if (request.status === status) return;
    requireWaiting(request);
    await tx.reduction.update({
      where: { id },
      data: { status, decidedBy: ctx.staff.name, decidedAt: ctx.clock.now() },
    });
    const what = `${status === "rejected" ? "Rejected" : "Withdrew"} the request to lower`;
    await auditReduction(tx, ctx, request, { kind: `credit.reduction_${status}`, what, reason });
  });
}

export const rejectReduction = (
  ctx: StaffContext,
  input: z.infer<typeof reductionWithReason>,
): Promise<void> => endRequest(ctx, input, "rejected", (request) => requireOtherPerson(ctx, request));

export const withdrawReduction = (
  ctx: StaffContext,
  input: z.infer<typeof reductionWithReason>,
): Promise<void> =>
  endRequest(ctx, input, "withdrawn", ({ requestedById }) => {
    if (requestedById !== ctx.staff.id)
      throw new Refusal(
        "forbidden",
        "Only the requester can withdraw this request. An approver can reject it.",
      );
  });
