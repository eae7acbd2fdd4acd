// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { termsOutput } from "@/server/accounts/merchants";
import { objectWith } from "@/server/platform/outputs";

export const planOutput = objectWith({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  terms: termsOutput,
  archived: z.boolean(),
  version: z.number(),
  merchants: z.number(),
});
