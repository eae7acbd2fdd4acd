import { z } from "zod";
import { requiredText } from "@/domain/fields";
import { router, staff } from "@/server/platform/trpc";
import { createApiKey, listApiKeys, revokeApiKey } from "./api-keys";
import { checkConnection } from "./check-connection";
import { getTrialPlanId, setTrialPlan } from "./trial-plan";

const admin = staff("settings:manage");

export const settingsRouter = router({
  checkConnection: admin.query(({ ctx }) => checkConnection(ctx)),
  apiKeys: admin.query(({ ctx }) => listApiKeys(ctx)),
  createApiKey: admin
    .input(z.object({ name: requiredText(100) }))
    .mutation(({ ctx, input }) => createApiKey(ctx, input.name)),
  revokeApiKey: admin
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => revokeApiKey(ctx, input.id)),
  trialPlanId: admin.query(({ ctx }) => getTrialPlanId(ctx)),
  setTrialPlan: admin
    .input(z.object({ planId: z.uuid().nullable() }))
    .mutation(({ ctx, input }) => setTrialPlan(ctx, input.planId)),
});
