import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { found, Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import type { Page } from "@/domain/page";
import { PERMISSIONS } from "@/domain/permissions";
import type { FindingKind } from "@/domain/reconciliation";
import { FINDING_STATUSES, FINDINGS } from "@/domain/reconciliation";
import { confirmReports } from "@/server/app-pricing/confirm-reports";
import { endContract } from "@/server/app-pricing/mirror-pricing-contract";
import { failReport } from "@/server/app-pricing/operations";
import { announceChange } from "@/server/deliveries/announce";
import { followCollection } from "@/server/invoices/follow-collection";
import { WITH_MERCHANT } from "@/server/merchants/get-merchant";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { escapeLike } from "@/server/platform/db";
import type { Finding, Prisma } from "@/server/platform/generated/client";
import type { Entry } from "@/server/platform/ledger";
import { record } from "@/server/platform/ledger";
import type { Window } from "@/server/platform/paging";
import { direction, tableQuery, toPage, windowOf } from "@/server/platform/paging";
import { followSubscriptions } from "@/server/subscriptions/follow-subscriptions";
import type { Billing } from "@/server/subscriptions/load-billing";
import { loadBilling, lockBilling } from "@/server/subscriptions/load-billing";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";
export const findingQuery = tableQuery(["raisedAt", "stake"]).extend({
  merchantId: z.uuid().optional(),
  status: z.enum([...FINDING_STATUSES, "all"]).default("open"),
  kind: z.enum(keysOf(FINDINGS)).optional(),
  assigneeId: z.uuid().optional(),
});
type FindingQuery = z.infer<typeof findingQuery>;

export interface FindingRow extends Finding {
  kind: FindingKind;
  merchant: { name: string; domain: string };
}

function filterOf({ merchantId, status, kind, assigneeId, q }: FindingQuery): Prisma.FindingWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const matches = [
    { ours: text },
    { theirs: text },
    { merchant: { OR: [{ name: text }, { domain: text }] } },
  ];
  return {
    merchantId,
    kind,
    assigneeId,
    status: status === "all" ? undefined : status,
    ...(q && { OR: matches }),
  };
}

export async function findFindings(
  { db }: Services,
  query: FindingQuery,
  window: Window,
): Promise<FindingRow[]> {
  const sort = direction(query);
  const orderBy = query.sort === "stake" ? { stake: { sort, nulls: "last" as const } } : { raisedAt: sort };
  return (await db.finding.findMany({
    where: filterOf(query),
    include: WITH_MERCHANT,
    orderBy: [orderBy, { id: sort }],
    ...window,
  })) as FindingRow[];
}

export function listFindings(services: Services, query: FindingQuery): Promise<Page<FindingRow>> {
  return toPage(
    findFindings(services, query, windowOf(query)),
    services.db.finding.count({ where: filterOf(query) }),
  );
}

const ofFinding = z.object({ id: z.uuid("This finding does not exist.") });
export const assignment = ofFinding.extend({ staffId: z.uuid().nullable() });
/** `fixed` also does what the finding offers to do. */
export const findingClosure = ofFinding.extend({
  as: z.enum(["resolved", "dismissed", "fixed"]),
  note: reasonField,
});

async function changeFinding(
  ctx: Context,
  id: string,
  change: (tx: Tx, finding: Finding, billing: Billing) => Promise<Pick<Entry, "kind" | "summary" | "reason">>,
): Promise<void> {
  const { merchantId } = found(await ctx.db.finding.findUnique({ where: { id } }), "finding");
  await ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    const finding = await tx.finding.findUniqueOrThrow({ where: { id } });
    if (finding.status !== "open")
      throw new Refusal("conflict", `This finding is ${finding.status} already.`);
    const entry = await change(tx, finding, billing);
    await record(tx, ctx, {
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
  { id, staffId }: z.infer<typeof assignment>,
): Promise<void> {
  const assignee =
    staffId &&
    found(
      (await listAssignees(ctx)).find((each) => each.id === staffId),
      "person",
    ).name;
  await changeFinding(ctx, id, async (tx) => {
    await tx.finding.update({ where: { id }, data: { assigneeId: staffId, assignee } });
    return { kind: "reconciliation.assigned", summary: `Assigned to ${assignee ?? "nobody"}` };
  });
}

async function fix(
  tx: Tx,
  ctx: Context,
  { kind, subjectId, merchantId }: Finding,
  { subscriptions }: Billing,
  note: string,
): Promise<void> {
  const missing = subscriptions.find(({ id, isMissing }) => id === subjectId && isMissing);
  if (kind === "plan_missing" && missing) {
    await endContract(tx, ctx, missing, note);
    await followSubscriptions(tx, ctx, merchantId);
    await announceChange(tx, ctx, merchantId);
  } else if (kind === "unconfirmed_report" && subjectId) {
    if (
      await tx.operation.count({
        where: { merchantId, subjectId, status: { notIn: ["succeeded", "dismissed"] } },
      })
    )
      throw new Refusal("conflict", "This report is still being sent. Settle it under Operations.");
    await failReport(tx, subjectId);
  } else
    throw new Refusal("conflict", "There is nothing to do from this finding. Run the reconciliation again.");
  await followCollection(tx, ctx, await loadBilling(tx, merchantId));
}

/** Left unconfirmed, a report would keep its invoice waiting for good. */
async function countReport(
  tx: Tx,
  ctx: Context,
  { subjectId }: Finding,
  billing: Billing,
  as: "resolved" | "dismissed",
): Promise<void> {
  if (as === "dismissed")
    throw new Refusal("invalid", "Resolve it if Shopify counted it. Otherwise report it again.", "as");
  await confirmReports(tx, ctx, await tx.usageReport.findMany({ where: { id: subjectId ?? "" } }));
  await followCollection(tx, ctx, billing);
}

export async function closeFinding(
  ctx: Context,
  { id, as, note }: z.infer<typeof findingClosure>,
): Promise<void> {
  // What is about to be fixed may have mended itself.
  if (as === "fixed")
    await syncMerchant(ctx, found(await ctx.db.finding.findUnique({ where: { id } }), "finding").merchantId);
  await changeFinding(ctx, id, async (tx, finding, billing) => {
    if (as === "fixed") await fix(tx, ctx, finding, billing, note);
    else if (finding.kind === "unconfirmed_report") await countReport(tx, ctx, finding, billing, as);
    if (finding.kind === "restored")
      await tx.merchant.update({ where: { id: finding.merchantId }, data: { restoreHold: null } });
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
