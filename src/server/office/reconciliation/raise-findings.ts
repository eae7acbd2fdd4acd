import { formatMoney } from "@/domain/money";
import { FINDINGS, type FindingKind } from "@/domain/reconciliation";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Finding } from "@/server/platform/generated/client";
import { checkPlanAndConnection } from "./check-plan-and-connection";
import { matchMeters } from "./match-meters";
import { matchMoney } from "./match-money";
import type { Discrepancy, ReconciliationData } from "./reconciliation-data";

const keyOf = ({ kind, subjectId }: Discrepancy): string => `${kind} ${subjectId}`;

/**
 * Raises a finding for each new discrepancy, and clears the findings whose discrepancy has gone. Returns the
 * summaries of the new findings. Call it under the merchant's lock.
 */
export async function raiseFindings(tx: Tx, ctx: Context, data: ReconciliationData): Promise<string[]> {
  const {
    billing: {
      merchant: { id: merchantId },
    },
    now,
  } = data;
  const present = new Map(
    [...checkPlanAndConnection(data), ...matchMoney(data), ...matchMeters(data)].map((each) => [
      keyOf(each),
      each,
    ]),
  );
  const known = await tx.finding.findMany({ where: { merchantId, key: { not: null } } });
  // Only the Admin API can show that a missing charge has appeared, so that kind of finding is cleared only
  // while the shop can be reached.
  const isGone = ({ key, kind }: Finding) =>
    !present.has(key ?? "") && (kind !== "not_at_shopify" || data.billing.install?.state === "ok");
  for (const { id, status, kind } of known.filter(isGone)) {
    const isOpen = status === "open";
    await tx.finding.update({
      where: { id },
      data: { key: null, ...(isOpen && { status: "cleared", closedBy: ctx.actor.name, closedAt: now }) },
    });
    if (isOpen)
      await audit(tx, ctx, {
        kind: "reconciliation.cleared",
        summary: `No longer found: ${FINDINGS[kind as FindingKind].label}`,
        merchantId,
        subjectId: id,
      });
  }
  const raised = [];
  for (const [key, { kind, subjectId, ours, theirs, stake }] of present) {
    if (known.some((each) => each.key === key)) continue;
    const { id } = await tx.finding.create({
      data: {
        merchantId,
        key,
        kind,
        subjectId,
        ours,
        theirs,
        stake: stake?.minor,
        currency: stake?.currency,
        raisedAt: now,
      },
    });
    const summary = `${FINDINGS[kind].label}${stake ? `, ${formatMoney(stake)}` : ""}`;
    await audit(tx, ctx, {
      kind: "reconciliation.found",
      summary,
      merchantId,
      subjectId: id,
      after: { Here: ours, "At Shopify": theirs },
      succeeded: false,
    });
    raised.push(summary);
  }
  return raised;
}
