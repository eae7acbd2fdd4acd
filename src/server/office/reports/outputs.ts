// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { moneyOutput, promised } from "@/server/platform/outputs";

export const reportOutput = promised({
  currency: z.string(),
  currencies: z.array(z.string()),
  month: z.string(),
  isCurrent: z.boolean(),
  rows: z.array(
    promised({
      label: z.string(),
      cells: z.array(promised({ value: z.union([moneyOutput, z.number()]).nullable() })),
    }),
  ),
});
