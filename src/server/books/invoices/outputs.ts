// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { chargeOutput } from "@/server/books/charges";
import { InvoiceStatus } from "@/server/platform/generated/enums";
import { moneyOutput, objectWith, pageOf, periodOutput } from "@/server/platform/outputs";

/** Amounts are in minor units of `currency`. A line's amount is a decimal. */
export const invoiceOutput = objectWith({
  id: z.string(),
  merchantId: z.string(),
  number: z.number().nullable(),
  status: z.enum(InvoiceStatus),
  periodStart: z.date(),
  periodEnd: z.date(),
  isInterim: z.boolean(),
  currency: z.string(),
  inAdvance: z.bigint(),
  amount: z.bigint().nullable(),
  collected: z.bigint(),
  carried: z.bigint(),
  fingerprint: z.string(),
  obstacle: z.string().nullable(),
  approvedAt: z.date().nullable(),
  dueAt: z.date().nullable(),
  lines: z.array(
    objectWith({ kind: z.string(), title: z.string(), amount: z.string().nullable(), currency: z.string() }),
  ),
});

export const invoiceViewOutput = invoiceOutput.extend({ charges: z.array(chargeOutput) });

export const approvalOutput = objectWith({
  id: z.string(),
  name: z.string().nullable(),
  problem: z.string().nullable(),
});

export const collectionOutput = objectWith({ obstacle: z.string().nullable() });

export const previewOutput = objectWith({
  period: periodOutput,
  periodIndex: z.number().nullable(),
  currency: z.string(),
  lines: z.array(objectWith({ kind: z.string(), amount: moneyOutput.nullable() })),
  totals: objectWith({ total: moneyOutput, inAdvance: moneyOutput, inArrears: moneyOutput }).nullable(),
  missingRates: z.array(objectWith({ from: z.string(), to: z.string(), day: z.string() })),
  orders: pageOf(
    objectWith({
      label: z.string(),
      externalId: z.string().nullable(),
      placedAt: z.date(),
      rank: z.number().nullable(),
      reason: z.string(),
      base: moneyOutput,
      fee: moneyOutput.nullable(),
    }),
  ),
});
