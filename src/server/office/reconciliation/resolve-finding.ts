import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import { PERMISSIONS } from "@/domain/permissions";
import { FINDINGS, type FindingKind } from "@/domain/reconciliation";
import { notifyAppOfChangeById } from "@/server/accounts/entitlements";
import { type Billing, loadBilling, lockBilling, setRestoreHold } from "@/server/accounts/merchants";
import { updateCollection } from "@/server/books/invoices";
import { confirmReports, endContract, failReport } from "@/server/channels/pricing-contracts";
import { updateAgreementsFromSubscriptions } from "@/server/channels/subscriptions";
import { syncMerchant } from "@/server/channels/sync";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Finding } from "@/server/platform/generated/client";

const findingIdInput = z.object({ id: z.uuid("This finding does not exist.") });
export const assignFindingInput = findingIdInput.extend({ staffId: z.uuid().nullable() });
/** A request to close a finding. `fixed` also carries out the fix that the finding offers. */
export const closeFindingInput = findingIdInput.extend({
  as: z.enum(["resolved", "dismissed", "fixed"]),
  note: reasonField,
});

async function changeFinding(
  ctx: Context,
  id: string,
  change: (
    tx: Tx,
    finding: Finding,
    billing: Billing,
  ) => Promise<Pick<NewAuditEntry, "kind" | "summary" | "reason">>,
): Promise<void> {
  const { merchantId } = orNotFound(await ctx.db.finding.findUnique({ where: { id } }), "finding");
  await ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    const finding = await tx.finding.findUniqueOrThrow({ where: { id } });
    if (finding.status !== "open")
      throw new Refusal("conflict", `This finding is ${finding.status} already.`);
    const entry = await change(tx, finding, billing);
    await audit(tx, ctx, {
      ...entry,
      summary: `${entry.summary}: ${FINDINGS[finding.kind as FindingKind].label}`,
      merchantId,
      subjectId: id,
    });
  });
}

export function listAssignees({ db }: Services): Promise<{ id: string; name: string }[]> {
  return db.staff.findMany({
    where: { active: true, role: { in: [...PERMISSIONS["reconciliation:run"].roles] } },
    select: { id: true, name: true },
    orderBy: { name: "asc" },
  });
}

export async function assignFinding(
  ctx: Context,
  { id, staffId }: z.infer<typeof assignFindingInput>,
): Promise<void> {
  const assignee =
    staffId &&
    orNotFound(
      (await listAssignees(ctx)).find((each) => each.id === staffId),
      "person",
    ).name;
  await changeFinding(ctx, id, async (tx) => {
    await tx.finding.update({ where: { id }, data: { assigneeId: staffId, assignee } });
    return { kind: "reconciliation.assigned", summary: `Assigned to ${assignee ?? "nobody"}` };
  });
}

/** Ends a subscription that Shopify no longer shows, or fails a usage report so that it is sent again. */
async function applyFix(
  tx: Tx,
  ctx: Context,
  { kind, subjectId, merchantId }: Finding,
  { subscriptions }: Billing,
  note: string,
): Promise<void> {
  const missing = subscriptions.find(({ id, isMissing }) => id === subjectId && isMissing);
  if (kind === "plan_missing" && missing) {
    await endContract(tx, ctx, missing, note);
    await updateAgreementsFromSubscriptions(tx, ctx, await loadBilling(tx, merchantId));
    await notifyAppOfChangeById(tx, ctx, merchantId);
  } else if (kind === "unconfirmed_report" && subjectId) {
    if (
      await tx.operation.count({
        where: { merchantId, subjectId, status: { notIn: ["succeeded", "dismissed"] } },
      })
    )
      throw new Refusal("conflict", "This report is still being sent. Settle it under Operations.");
    await failReport(tx, subjectId);
  } else throw new Refusal("conflict", "This finding has no fix to apply now. Run the reconciliation again.");
  await updateCollection(tx, ctx, await loadBilling(tx, merchantId));
}

/**
 * Confirms the usage report that a resolved finding is about. The finding cannot be dismissed, because an
 * unconfirmed report would keep its invoice waiting forever.
 */
async function confirmReportOfFinding(
  tx: Tx,
  ctx: Context,
  { subjectId }: Finding,
  billing: Billing,
  as: "resolved" | "dismissed",
): Promise<void> {
  if (as === "dismissed")
    throw new Refusal(
      "invalid",
      "This finding cannot be dismissed. Resolve it if Shopify counted the usage, or else report it again.",
      "as",
    );
  await confirmReports(tx, ctx, await tx.usageReport.findMany({ where: { id: subjectId ?? "" } }));
  await updateCollection(tx, ctx, billing);
}

export async function closeFinding(
  ctx: Context,
  { id, as, note }: z.infer<typeof closeFindingInput>,
): Promise<void> {
  // Sync first, because the problem may have gone away since the finding was raised.
  if (as === "fixed")
    await syncMerchant(
      ctx,
      orNotFound(await ctx.db.finding.findUnique({ where: { id } }), "finding").merchantId,
    );
  await changeFinding(ctx, id, async (tx, finding, billing) => {
    if (as === "fixed") await applyFix(tx, ctx, finding, billing, note);
    else if (finding.kind === "unconfirmed_report")
      await confirmReportOfFinding(tx, ctx, finding, billing, as);
    if (finding.kind === "restored") await setRestoreHold(tx, finding.merchantId, null);
    const status = as === "dismissed" ? as : "resolved";
    await tx.finding.update({
      where: { id },
      data: { status, note, closedBy: ctx.actor.name, closedAt: ctx.clock.now() },
    });
    return {
      kind: `reconciliation.${status}`,
      summary: status === "resolved" ? "Resolved" : "Dismissed",
      reason: note,
    };
  });
}
