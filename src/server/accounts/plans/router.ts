import { z } from "zod";
import { planSchema } from "@/domain/plans/terms";
import { idOutput, outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { listPlanNames, listPlans } from "./list-plans";
import { planOutput } from "./outputs";
import { createPlan, planUpdate, setPlanArchived, updatePlan } from "./save-plan";

export const plansRouter = router({
  list: staff("billing:read")
    .output(outputOf(listPlans, z.array(planOutput)))
    .query(({ ctx }) => listPlans(ctx)),
  names: staff("billing:read").query(({ ctx }) => listPlanNames(ctx)),
  create: staff("plans:write")
    .input(planSchema)
    .output(outputOf(createPlan, idOutput))
    .mutation(({ ctx, input }) => createPlan(ctx, input)),
  update: staff("plans:write")
    .input(planUpdate)
    .mutation(({ ctx, input }) => updatePlan(ctx, input)),
  setArchived: staff("plans:write")
    .input(z.object({ id: z.uuid(), archived: z.boolean() }))
    .mutation(({ ctx, input }) => setPlanArchived(ctx, input)),
});
