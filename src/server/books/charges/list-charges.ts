import type { z } from "zod";
import { ABANDONED_CREDIT_STATUSES } from "@/domain/credits/lifecycle";
import type { Page } from "@/domain/page";
import { merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import type { ChargeWithSale } from "./stored-charge";

export const chargeQuery = tableQuery(["createdAt", "amount"])
  .omit({ q: true })
  .extend(merchantIdInput.shape);
type ChargeQuery = z.infer<typeof chargeQuery>;

export interface ChargeRow extends ChargeWithSale {
  /** The credit notes on this charge that are given or under way. */
  creditNotes: { amount: bigint }[];
  /** The times of any further sales for this charge, after the sale that paid it. */
  paidAgainAt: Date[];
  /** A base fee that a reconciliation has found to repeat one for the same period. */
  /** True if a reconciliation found that this base fee repeats another for the same period. */
  isRepeat: boolean;
  /** The invoice that the charge collects, if it collects one. */
  invoice: { number: number | null } | null;
}

export async function findCharges(
  { db }: Services,
  query: ChargeQuery,
  window: PageWindow,
): Promise<ChargeRow[]> {
  const charges = await db.charge.findMany({
    where: { merchantId: query.merchantId },
    include: {
      sale: true,
      invoice: { select: { number: true } },
      creditNotes: { where: { status: { notIn: ABANDONED_CREDIT_STATUSES } }, select: { amount: true } },
    },
    orderBy: [{ [query.sort]: sortDirection(query) }, { number: sortDirection(query) }],
    ...window,
  });
  const shown = { in: charges.map(({ id }) => id) };
  const repeats = await db.partnerTransaction.findMany({
    where: {
      merchantId: query.merchantId,
      chargeId: shown,
      kind: { in: ["usage_sale", "one_time_sale"] },
    },
    orderBy: { createdAt: "asc" },
  });
  const findings = await db.finding.findMany({
    where: {
      merchantId: query.merchantId,
      subjectId: shown,
      kind: "duplicate",
      status: { not: "dismissed" },
    },
  });
  return charges.map((charge) => ({
    ...charge,
    isRepeat: findings.some(({ subjectId }) => subjectId === charge.id),
    paidAgainAt: repeats.flatMap(({ chargeId, createdAt }) => (chargeId === charge.id ? createdAt : [])),
  }));
}

export function listCharges(services: Services, query: ChargeQuery): Promise<Page<ChargeRow>> {
  return toPage(
    findCharges(services, query, pageWindowOf(query)),
    services.db.charge.count({ where: { merchantId: query.merchantId } }),
  );
}
