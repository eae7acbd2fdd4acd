import { z } from "zod";
import { deliveryQuery, listDeliveries, retryDelivery } from "@/server/accounts/outbox";
import { router, staff } from "@/server/platform/trpc";

export const deliveriesRouter = router({
  list: staff("billing:read")
    .input(deliveryQuery)
    .query(({ ctx, input }) => listDeliveries(ctx, input)),
  retry: staff("operations:settle")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => retryDelivery(ctx, input.id)),
});
