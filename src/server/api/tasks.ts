import { importJobs } from "@/server/imports/jobs";
import { followUpJob } from "@/server/operations/jobs";
import type { Task } from "@/server/platform/queue";
import { staffJobs } from "@/server/staff/jobs";
import { sweepJob } from "@/server/subscriptions/jobs";
import { syncJob } from "@/server/subscriptions/sync-merchant";
import { forgetWebhooksJob } from "@/server/webhooks/jobs";
import { processWebhookJob } from "@/server/webhooks/process-webhook";

export const TASKS: readonly Task[] = [
  ...importJobs,
  ...staffJobs,
  syncJob,
  sweepJob,
  followUpJob,
  processWebhookJob,
  forgetWebhooksJob,
];
