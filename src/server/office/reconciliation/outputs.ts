// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { FindingStatus, RunStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

export const runOutput = objectWith({
  id: z.string(),
  status: z.enum(RunStatus),
  isDry: z.boolean(),
  total: z.number(),
  findings: z.number(),
  startedAt: z.date(),
  finishedAt: z.date().nullable(),
});

/** Amounts are in minor units of `currency`. */
export const findingOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  kind: z.string(),
  status: z.enum(FindingStatus),
  ours: z.string(),
  theirs: z.string(),
  stake: z.bigint().nullable(),
  currency: z.string().nullable(),
  raisedAt: z.date(),
});
