import { z } from "zod";
import { defineJob } from "@/server/platform/queue";
import { followUpOperations } from "./follow-up";
import { sendOperation } from "./send-operation";
import { SEND_JOB } from "./send-soon";

export const followUpJob = defineJob({
  name: "operations_follow_up",
  schedule: "* * * * *",
  input: z.undefined(),
  run: followUpOperations,
});

export const sendJob = defineJob({
  name: SEND_JOB,
  input: z.object({ id: z.uuid() }),
  async run(ctx, { id }) {
    const operation = await ctx.db.operation.findUnique({ where: { id, status: "queued" } });
    if (operation) await sendOperation(ctx, operation);
  },
});
