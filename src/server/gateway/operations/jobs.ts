import { z } from "zod";
import { defineJob } from "@/server/platform/queue";
import { followUpOperations } from "./follow-up";

export const followUpOperationsJob = defineJob({
  name: "operations_follow_up",
  schedule: "* * * * *",
  input: z.undefined(),
  run: followUpOperations,
});
