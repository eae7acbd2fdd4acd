// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { termsOutput } from "@/server/accounts/merchants";
import { SubscriptionStatus } from "@/server/platform/generated/enums";
import { moneyOutput, promised } from "@/server/platform/outputs";

const subscriptionOutput = promised({
  id: z.string(),
  shopifyId: z.string().nullable(),
  name: z.string(),
  status: z.enum(SubscriptionStatus),
  terms: termsOutput,
  test: z.boolean(),
  confirmationUrl: z.string().nullable(),
  periodEnd: z.date().nullable(),
  createdAt: z.date(),
});

export const subscriptionsOutput = promised({
  inForce: subscriptionOutput.nullable(),
  continuing: subscriptionOutput.nullable(),
  offer: subscriptionOutput.nullable(),
  all: z.array(subscriptionOutput),
  connection: promised({ state: z.string(), syncedAt: z.date().nullable() }).nullable(),
});

export const moneyAtStakeOutput = promised({
  owed: z.array(moneyOutput),
  creditBalances: z.array(moneyOutput),
  unusedCredit: moneyOutput.nullable(),
});

export const approvalLinkOutput = promised({ confirmationUrl: z.string().nullable() });

export const withdrawalOutput = promised({ isLinkDead: z.boolean() });
