// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { CreditMethod, CreditStatus } from "@/server/platform/generated/enums";
import { moneyOutput, objectWith } from "@/server/platform/outputs";

/** Amounts are in minor units of `currency`. */
export const creditNoteOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  number: z.number().nullable(),
  method: z.enum(CreditMethod),
  status: z.enum(CreditStatus),
  amount: z.bigint(),
  currency: z.string(),
  test: z.boolean(),
  subject: z.string(),
  chargeId: z.string().nullable(),
  invoiceId: z.string().nullable(),
  category: z.string(),
  requestedBy: z.string(),
  requestedAt: z.date(),
  approvedBy: z.string().nullable(),
  approvedAt: z.date().nullable(),
  overLimit: z.string().nullable(),
  problem: z.string().nullable(),
});

export const creditableOutput = objectWith({
  currencies: z.array(z.string()),
  warnings: z.array(z.string()),
  part: objectWith({ title: z.string(), left: moneyOutput }).nullable(),
  charges: z.array(
    objectWith({
      id: z.string(),
      name: z.string(),
      kind: z.string(),
      amount: moneyOutput,
      left: moneyOutput,
      paidAt: z.date().nullable(),
      warnings: z.array(z.string()),
    }),
  ),
});
