import { importJobs } from "@/server/imports/jobs";
import type { Task } from "@/server/platform/queue";
import { staffJobs } from "@/server/staff/jobs";

export const TASKS: readonly Task[] = [...importJobs, ...staffJobs];
