import { z } from "zod";
import type { CopyEffect } from "@/server/platform/generated/client";

export const importSummarySchema = z.object({
  added: z.number(),
  changed: z.number(),
  unchanged: z.number(),
  stale: z.number(),
  rejected: z.number(),
  warnings: z.array(z.string()),
});

export type ImportSummary = z.infer<typeof importSummarySchema>;

export const zeroEffectCounts = (): Record<CopyEffect, number> => ({
  added: 0,
  changed: 0,
  unchanged: 0,
  stale: 0,
});
