import { z } from "zod";
import { setWantsAlerts } from "@/server/office/staff";
import { router, staff } from "@/server/platform/trpc";

export const alertsRouter = router({
  myAlerts: staff("account:manage").query(async ({ ctx: { db, config, staff: me } }) => ({
    isOn: (await db.staff.count({ where: { id: me.id, wantsAlerts: true } })) > 0,
    canMail: config.mail !== undefined,
  })),
  setMyAlerts: staff("account:manage")
    .input(z.object({ isOn: z.boolean() }))
    .mutation(({ ctx, input }) => setWantsAlerts(ctx, input.isOn)),
});
