import { z } from "zod";
import { addDays } from "@/domain/time";
import { defineJob } from "@/server/platform/queue";

const KEPT_DAYS = 30;

export const purgeOldDeliveriesJob = defineJob({
  name: "deliveries_forget",
  schedule: "43 3 * * *",
  input: z.undefined(),
  run: async ({ db, clock }) =>
    void (await db.delivery.deleteMany({ where: { createdAt: { lt: addDays(clock.now(), -KEPT_DAYS) } } })),
});
