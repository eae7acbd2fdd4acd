import { z } from "zod";
import { planSchema } from "@/domain/plans/terms";
import { router, staff } from "@/server/platform/trpc";
import { listPlanNames, listPlans } from "./list-plans";
import { createPlan, planUpdate, setPlanArchived, updatePlan } from "./save-plan";

export const plansRouter = router({
  list: staff("billing:read").query(({ ctx }) => listPlans(ctx)),
  names: staff("billing:read").query(({ ctx }) => listPlanNames(ctx)),
  create: staff("plans:write")
    .input(planSchema)
    .mutation(({ ctx, input }) => createPlan(ctx, input)),
  update: staff("plans:write")
    .input(planUpdate)
    .mutation(({ ctx, input }) => updatePlan(ctx, input)),
  setArchived: staff("plans:write")
    .input(z.object({ id: z.uuid(), archived: z.boolean() }))
    .mutation(({ ctx, input }) => setPlanArchived(ctx, input)),
});
