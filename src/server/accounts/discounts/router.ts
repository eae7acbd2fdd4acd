import { z } from "zod";
import { discountCodeSchema } from "@/domain/plans/discount-code";
import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { createDiscountCode, listDiscountCodes, setDiscountCodeActive } from "./discount-codes";
import { discountCodeOutput } from "./outputs";

export const discountsRouter = router({
  list: staff("billing:read")
    .output(outputOf(listDiscountCodes, z.array(discountCodeOutput)))
    .query(({ ctx }) => listDiscountCodes(ctx)),
  create: staff("plans:write")
    .input(discountCodeSchema)
    .mutation(({ ctx, input }) => createDiscountCode(ctx, input)),
  setActive: staff("plans:write")
    .input(z.object({ id: z.uuid(), active: z.boolean() }))
    .mutation(({ ctx, input }) => setDiscountCodeActive(ctx, input)),
});
