// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { objectWith } from "@/server/platform/outputs";

export const discountCodeOutput = objectWith({
  id: z.string(),
  code: z.string(),
  active: z.boolean(),
  used: z.number(),
});
