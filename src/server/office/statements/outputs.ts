// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { moneyOutput, objectWith, pageOf } from "@/server/platform/outputs";

export const statementOutput = pageOf(
  objectWith({
    occurredAt: z.date(),
    movement: z.string(),
    document: z.string(),
    change: moneyOutput,
    balance: moneyOutput,
  }),
).extend({ currency: z.string(), opening: moneyOutput, closing: moneyOutput });
