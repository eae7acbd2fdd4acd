// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { OperationStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

export const operationOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  key: z.string(),
  summary: z.string(),
  status: z.enum(OperationStatus),
  problem: z.string().nullable(),
  createdAt: z.date(),
});
