// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { MERCHANT_STATUSES } from "@/domain/merchants/merchant";
import { BillingMode, Platform } from "@/server/platform/generated/enums";
import { objectWith } from "@/server/platform/outputs";

export const termsOutput = objectWith({
  currency: z.string(),
  baseFee: z.string(),
  interval: z.string(),
  trialDays: z.number(),
  features: z.array(z.string()),
  successFee: objectWith({ rate: z.string(), firstOrders: z.number() }).nullable(),
  cap: objectWith({ amount: z.string() }).nullable(),
  allowances: z.array(objectWith({ meter: z.string(), included: z.number() })),
});

const merchantOutput = objectWith({
  id: z.string(),
  domain: z.string(),
  name: z.string(),
  email: z.string().nullable(),
  shopId: z.string().nullable(),
  platform: z.enum(Platform),
  billingMode: z.enum(BillingMode),
  status: z.enum(MERCHANT_STATUSES),
  billingStartsAt: z.date().nullable(),
  billingEndsAt: z.date().nullable(),
  trialEndsAt: z.date().nullable(),
  createdAt: z.date(),
});

const agreementOutput = objectWith({
  planId: z.string().nullable(),
  planName: z.string(),
  terms: termsOutput,
  effectiveFrom: z.date(),
});

export const merchantRowOutput = merchantOutput.extend({
  planName: z.string().nullable(),
  terms: termsOutput.nullable(),
});

export const merchantViewOutput = merchantOutput.extend({
  agreement: agreementOutput.nullable(),
  upcoming: z.array(agreementOutput),
});
