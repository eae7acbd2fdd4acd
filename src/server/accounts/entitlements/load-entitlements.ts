import { type Entitlements, mergeEntitlements } from "@/domain/add-ons/lines";
import { agreementAt } from "@/domain/merchants/agreement";
import { addOnAllowanceUnits } from "@/domain/merchants/grants";
import { merchantStatus } from "@/domain/merchants/merchant";
import { periodByIndex, periodIndexAt } from "@/domain/periods";
import { termsSchema } from "@/domain/plans/terms";
import { accountOf, type MerchantWithTerms } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { hasAddOns, loadGrantedEntitlements } from "./stored-entitlement";

/** Returns the trial limits that staff have raised for a merchant, by meter. */
export const trialLimitsOf = ({ trialLimits }: MerchantWithTerms) => trialLimits as Record<string, number>;

/**
 * Returns the features and meter limits that a merchant's plan gives now. A meter's limit is the trial limit
 * during a trial, and otherwise the allowance plus any units from add-ons. A merchant who is on a trial and
 * has not subscribed yet gets the trial plan that admins have chosen.
 */
export async function planEntitlementsOf(
  db: Tx,
  merchant: MerchantWithTerms,
  now: Date,
): Promise<Entitlements> {
  const { agreements } = merchant;
  const status = merchantStatus(merchant, now);
  const agreement = status === "active" || status === "trial" ? agreementAt(agreements, now) : undefined;
  let terms = agreement?.terms;
  if (!terms && status === "trial") {
    const { trialPlan } = await db.installation.findFirstOrThrow({ select: { trialPlan: true } });
    terms = trialPlan ? termsSchema.parse(trialPlan.terms) : undefined;
  }
  const qualified = new Map(Object.entries(trialLimitsOf(merchant)));
  const calendar = hasAddOns(agreements) && accountOf(merchant)?.calendar;
  const extra = (meter: string) =>
    agreement && calendar
      ? addOnAllowanceUnits(
          agreements,
          agreement,
          meter,
          periodByIndex(calendar, periodIndexAt(calendar, now)),
        )
      : 0;
  const limits = (terms?.allowances ?? []).map(({ meter, included, trialLimit }) => [
    meter,
    status === "trial" ? Math.max(trialLimit, qualified.get(meter) ?? 0) : included + extra(meter),
  ]);
  return { features: terms?.features ?? [], limits: Object.fromEntries(limits) };
}

/** Returns everything that a merchant may use now, from the plan and from each active add-on. */
export async function entitlementsOf(db: Tx, merchant: MerchantWithTerms, now: Date): Promise<Entitlements> {
  const plan = await planEntitlementsOf(db, merchant, now);
  const granted = merchant.block ? [] : await loadGrantedEntitlements(db, merchant, now);
  const all = mergeEntitlements([
    plan,
    ...granted.flatMap(({ status, line }) => (status === "active" ? line : [])),
  ]);
  // The plan's meter limits already include the units from add-ons, so they replace the merged limits.
  return { ...all, limits: { ...all.limits, ...plan.limits } };
}
