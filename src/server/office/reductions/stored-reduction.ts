import { z } from "zod";
import { formatMoney, type Money, parseMoney, toDecimal } from "@/domain/money";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Reduction, ReductionStatus } from "@/server/platform/generated/client";

/** The statuses of a request whose change has not been made, and still may be. */
export const WAITING_STATUSES: ReductionStatus[] = ["requested", "approved"];

const storedAmounts = z.record(z.string(), z.string());

export const toStoredAmounts = (amounts: readonly Money[]): z.infer<typeof storedAmounts> =>
  Object.fromEntries(amounts.map((amount) => [amount.currency, toDecimal(amount)]));

export const amountsOf = ({ amounts }: Pick<Reduction, "amounts">): Money[] =>
  Object.entries(storedAmounts.parse(amounts)).map(([currency, amount]) => parseMoney(amount, currency));

export const describeAmounts = (amounts: readonly Money[]): string => amounts.map(formatMoney).join(" and ");

/** Adds an audit entry about a reduction. `what` starts its summary, such as "Rejected lowering". */
export function auditReduction(
  tx: Tx,
  ctx: Context,
  reduction: Reduction,
  { what, ...entry }: Pick<NewAuditEntry, "kind" | "reason" | "after"> & { what: string },
): Promise<void> {
  const { id: subjectId, merchantId, summary } = reduction;
  return audit(tx, ctx, {
    ...entry,
    summary: `${what} what was billed by ${describeAmounts(amountsOf(reduction))}: ${summary}`,
    merchantId,
    subjectId,
  });
}
