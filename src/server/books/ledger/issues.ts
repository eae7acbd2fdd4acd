import { Refusal } from "@/domain/errors";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { LedgerIssue } from "@/server/platform/generated/client";

export const isParked = async (db: Tx, merchantId: string): Promise<boolean> =>
  (await db.ledgerIssue.count({ where: { merchantId, parks: true } })) > 0;

/** Refuses to move a merchant's money while their books fail their check. Call it under the merchant's lock. */
export async function refuseIfParked(tx: Tx, merchantId: string): Promise<void> {
  if (await isParked(tx, merchantId))
    throw new Refusal(
      "conflict",
      "This merchant's books have failed their check, so nothing can be charged or given back. Finance can see why on the merchant's Statement tab.",
    );
}

export const listLedgerIssues = ({ db }: Services, merchantId: string): Promise<LedgerIssue[]> =>
  db.ledgerIssue.findMany({ where: { merchantId }, orderBy: { id: "asc" } });

/** Takes a notice off the inbox once finance has seen it. A difference that parks a merchant goes only when a check passes. */
export async function dismissLedgerIssue(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const issue = await tx.ledgerIssue.findUnique({ where: { id } });
    if (issue?.parks)
      throw new Refusal(
        "conflict",
        "A difference cannot be dismissed. It goes when the books pass their check.",
      );
    if (!issue || (await tx.ledgerIssue.deleteMany({ where: { id } })).count === 0) return;
    await audit(tx, ctx, {
      kind: "reconciliation.seen",
      summary: `Marked as seen: ${issue.detail}`,
      merchantId: issue.merchantId ?? undefined,
    });
  });
}
