// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { OrderStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

/** Amounts are in minor units of `currency`. */
export const orderOutput = objectWith({
  key: z.string(),
  externalId: z.string().nullable(),
  name: z.string().nullable(),
  placedAt: z.date(),
  status: z.enum(OrderStatus),
  currency: z.string(),
  subtotal: z.bigint().nullable(),
  total: z.bigint().nullable(),
  period: z.number().nullable(),
});
