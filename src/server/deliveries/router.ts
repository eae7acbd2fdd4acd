import { z } from "zod";
import { router, staff } from "@/server/platform/trpc";
import { deliveryQuery, listDeliveries, retryDelivery } from "./delivery-log";

export const deliveriesRouter = router({
  list: staff("billing:read")
    .input(deliveryQuery)
    .query(({ ctx, input }) => listDeliveries(ctx, input)),
  retry: staff("operations:settle")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => retryDelivery(ctx, input.id)),
  myAlerts: staff("account:manage").query(async ({ ctx: { db, config, staff: me } }) => ({
    isOn: (await db.staff.count({ where: { id: me.id, wantsAlerts: true } })) > 0,
    canMail: config.mail !== undefined,
  })),
  setMyAlerts: staff("account:manage")
    .input(z.object({ isOn: z.boolean() }))
    .mutation(async ({ ctx, input }) => {
      await ctx.db.staff.update({ where: { id: ctx.staff.id }, data: { wantsAlerts: input.isOn } });
    }),
});
