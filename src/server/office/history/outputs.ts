// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { objectWith } from "@/server/platform/outputs";

export const auditEntryOutput = objectWith({
  id: z.bigint(),
  merchantId: z.string().nullable(),
  subjectId: z.string().nullable(),
  kind: z.string(),
  summary: z.string(),
  reason: z.string().nullable(),
  actorName: z.string(),
  source: z.string(),
  succeeded: z.boolean(),
  occurredAt: z.date(),
});
