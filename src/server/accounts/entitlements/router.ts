import { z } from "zod";
import { GRANTED } from "@/domain/add-ons/lifecycle";
import { ofMerchant } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { retryEntitlement } from "./provision";
import { loadEntitlements } from "./stored-entitlement";

export const entitlementsRouter = router({
  ofMerchant: staff("billing:read")
    .input(ofMerchant)
    .query(({ ctx, input }) => loadEntitlements(ctx.db, input.merchantId, ["reserved", ...GRANTED])),
  retry: staff("operations:settle")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => retryEntitlement(ctx, input.id)),
});
