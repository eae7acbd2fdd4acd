import { z } from "zod";
import { defineJob } from "@/server/platform/queue";

export const staffJobs = [
  defineJob({
    name: "staff_forget_expired",
    schedule: "17 * * * *",
    input: z.undefined(),
    async run({ db, clock }) {
      await db.session.deleteMany({ where: { expiresAt: { lte: clock.now() } } });
      await db.throttle.deleteMany({ where: { resetsAt: { lte: clock.now() } } });
    },
  }),
];
