// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { moneyOutput, objectWith } from "@/server/platform/outputs";

export const reportOutput = objectWith({
  currency: z.string(),
  currencies: z.array(z.string()),
  month: z.string(),
  isCurrent: z.boolean(),
  rows: z.array(
    objectWith({
      label: z.string(),
      cells: z.array(objectWith({ value: z.union([moneyOutput, z.number()]).nullable() })),
    }),
  ),
});
