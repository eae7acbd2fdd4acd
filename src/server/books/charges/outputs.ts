// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { ChargeKind, SubscriptionStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

/** Amounts are in minor units of `currency`. */
export const chargeOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  invoiceId: z.string().nullable(),
  shopifyId: z.string().nullable(),
  kind: z.enum(ChargeKind),
  status: z.enum(SubscriptionStatus),
  name: z.string(),
  amount: z.bigint(),
  currency: z.string(),
  test: z.boolean(),
  confirmationUrl: z.string().nullable(),
  saleId: z.string().nullable(),
  createdAt: z.date(),
});
