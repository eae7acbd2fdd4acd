import { merchantStatus } from "@/domain/merchant";
import { agreementAt } from "@/domain/plans/agreement";
import { termsSchema } from "@/domain/plans/terms";
import type { MerchantWithTerms } from "@/server/merchants/get-merchant";
import type { Tx } from "@/server/platform/db";

export interface Entitlements {
  features: string[];
  /** By meter: the trial's limit on trial, else the allowance. */
  limits: Record<string, number>;
}

export const trialLimitsOf = ({ trialLimits }: MerchantWithTerms) => trialLimits as Record<string, number>;

/** What a merchant may use now. Before they subscribe, a trial runs on the plan that admins chose for it. */
export async function entitlementsOf(db: Tx, merchant: MerchantWithTerms, now: Date): Promise<Entitlements> {
  const status = merchantStatus(merchant, now);
  let terms =
    status === "active" || status === "trial" ? agreementAt(merchant.agreements, now)?.terms : undefined;
  if (!terms && status === "trial") {
    const { trialPlan } = await db.installation.findFirstOrThrow({ select: { trialPlan: true } });
    terms = trialPlan ? termsSchema.parse(trialPlan.terms) : undefined;
  }
  const qualified = new Map(Object.entries(trialLimitsOf(merchant)));
  const limits = (terms?.allowances ?? []).map(({ meter, included, trialLimit }) => [
    meter,
    status === "trial" ? Math.max(trialLimit, qualified.get(meter) ?? 0) : included,
  ]);
  return { features: terms?.features ?? [], limits: Object.fromEntries(limits) };
}
