// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { PaymentStatus } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

/** Amounts are in minor units of `currency`. */
export const paymentOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  invoiceId: z.string().nullable(),
  orderId: z.string().nullable(),
  reference: z.string(),
  status: z.enum(PaymentStatus),
  expected: z.bigint(),
  received: z.bigint(),
  excess: z.bigint(),
  currency: z.string(),
  createdAt: z.date(),
});
