// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { UsageStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

export const meterOutput = objectWith({
  meter: z.string(),
  used: z.number(),
  limit: z.number(),
  overage: z.number(),
});

export const usageEventOutput = objectWith({
  key: z.string(),
  meter: z.string(),
  quantity: z.number(),
  status: z.enum(UsageStatus),
  occurredAt: z.date(),
});
