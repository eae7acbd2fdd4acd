import { termsSchema } from "@/domain/plans/terms";
import { addDays, formatDay } from "@/domain/time";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { setTrialEnd } from "./update-merchant";

/**
 * Starts a merchant's trial on the installation's trial plan. Does nothing if no plan with trial days is
 * chosen.
 */
export async function startTrial(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  const { trialPlan } = await tx.installation.findFirstOrThrow({ select: { trialPlan: true } });
  const days = trialPlan && termsSchema.parse(trialPlan.terms).trialDays;
  if (!days) return;
  const trialEndsAt = addDays(ctx.clock.now(), days);
  await setTrialEnd(tx, merchantId, trialEndsAt);
  await audit(tx, ctx, {
    kind: "subscription.trial_started",
    summary: `Trial started, until ${formatDay(trialEndsAt)}`,
    merchantId,
  });
}

/** Marks a merchant's trial as ended now, so that later offers include no trial days. */
export async function skipTrial(tx: Tx, { clock }: Context, merchantId: string): Promise<void> {
  await setTrialEnd(tx, merchantId, clock.now());
}
