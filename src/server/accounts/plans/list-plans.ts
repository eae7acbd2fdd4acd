import Big from "big.js";
import { type PlanInput, termsSchema } from "@/domain/plans/terms";
import type { Services } from "@/server/platform/context";

export interface CatalogPlan extends PlanInput {
  id: string;
  version: number;
  archived: boolean;
  /** The number of merchants whose current terms came from this plan. */
  merchants: number;
}

export async function listPlans({ db, clock }: Services): Promise<CatalogPlan[]> {
  const [plans, counts] = await Promise.all([
    db.plan.findMany({ orderBy: { name: "asc" }, omit: { createdAt: true } }),
    db.$queryRaw<{ planId: string; merchants: number }[]>`
      SELECT "planId", count(*)::int AS merchants FROM (
        SELECT DISTINCT ON ("merchantId") "planId", "endsAt" FROM "Agreement"
        WHERE "effectiveFrom" <= ${clock.now()}
        ORDER BY "merchantId" DESC, "effectiveFrom" DESC, id DESC) latest WHERE "endsAt" IS NULL OR "endsAt" > ${clock.now()} GROUP BY "planId"`,
  ]);
  return plans
    .map((plan) => ({
      ...plan,
      terms: termsSchema.parse(plan.terms),
      merchants: counts.find(({ planId }) => planId === plan.id)?.merchants ?? 0,
    }))
    .sort((a, b) => Number(a.archived) - Number(b.archived) || new Big(a.terms.baseFee).cmp(b.terms.baseFee));
}

/**
 * Lists the plans' ids and names for a filter. This is cheaper than `listPlans`, which counts each plan's
 * merchants.
 */
export const listPlanNames = ({ db }: Services): Promise<{ id: string; name: string }[]> =>
  db.plan.findMany({ select: { id: true, name: true }, orderBy: [{ archived: "asc" }, { name: "asc" }] });
