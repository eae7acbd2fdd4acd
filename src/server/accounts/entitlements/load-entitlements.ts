import { type Entitlements, mergeEntitlements } from "@/domain/add-ons/lines";
import { agreementAt } from "@/domain/merchants/agreement";
import { addOnAllowanceUnits } from "@/domain/merchants/grants";
import { merchantStatus } from "@/domain/merchants/merchant";
import { periodByIndex, periodIndexAt } from "@/domain/periods";
import { termsSchema } from "@/domain/plans/terms";
import { accountOf, type MerchantWithTerms } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { hasAddOns, loadGranted } from "./stored-entitlement";

export const trialLimitsOf = ({ trialLimits }: MerchantWithTerms) => trialLimits as Record<string, number>;

/**
 * What the plan gives now, with a limit for each meter: the trial's on trial, else the allowance and what add-ons put on top.
 * Before a merchant subscribes, a trial runs on the plan that admins chose for it.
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

/** All that a merchant may use now: the plan, and each add-on that is active. */
export async function entitlementsOf(db: Tx, merchant: MerchantWithTerms, now: Date): Promise<Entitlements> {
  const plan = await planEntitlementsOf(db, merchant, now);
  const granted = merchant.block ? [] : await loadGranted(db, merchant, now);
  const all = mergeEntitlements([
    plan,
    ...granted.flatMap(({ status, line }) => (status === "active" ? line : [])),
  ]);
  // A meter's limit holds its add-ons already.
  return { ...all, limits: { ...all.limits, ...plan.limits } };
}
