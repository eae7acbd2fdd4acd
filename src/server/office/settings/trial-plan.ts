import { orNotFound } from "@/domain/errors";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import { saveInstallationState } from "@/server/platform/installation-state";

export async function getTrialPlanId({ db }: Services): Promise<string | null> {
  return (await db.installation.findFirstOrThrow({ select: { trialPlanId: true } })).trialPlanId;
}

export async function setTrialPlan(ctx: Context, planId: string | null): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const plan =
      planId === null ? null : orNotFound(await tx.plan.findUnique({ where: { id: planId } }), "plan");
    await saveInstallationState(tx, { trialPlanId: planId });
    const summary = plan
      ? `New installs get the trial of ${plan.name}`
      : "New installs get no trial until they subscribe";
    await audit(tx, ctx, { kind: "settings.trial_plan", summary });
  });
}
