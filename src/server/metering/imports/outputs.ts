// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { ImportStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

export const importOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  status: z.enum(ImportStatus),
  fileName: z.string(),
  checks: z.number(),
  problem: z.string().nullable(),
  summary: objectWith({
    added: z.number(),
    changed: z.number(),
    unchanged: z.number(),
    stale: z.number(),
    rejected: z.number(),
  }).nullable(),
});
