import { z } from "zod";
import { GRANTED_STATUSES } from "@/domain/add-ons/lifecycle";
import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { retryEntitlement } from "./provision";
import { loadEntitlements } from "./stored-entitlement";

export const entitlementsRouter = router({
  ofMerchant: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => loadEntitlements(ctx.db, input.merchantId, ["reserved", ...GRANTED_STATUSES])),
  retry: staff("operations:settle")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => retryEntitlement(ctx, input.id)),
});
