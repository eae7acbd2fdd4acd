// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { termsOutput } from "@/server/accounts/merchants";
import { SubscriptionStatus } from "@/server/platform/generated/enums";
import { moneyOutput, objectWith } from "@/server/platform/outputs";

const subscriptionOutput = objectWith({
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

export const subscriptionsOutput = objectWith({
  inForce: subscriptionOutput.nullable(),
  continuing: subscriptionOutput.nullable(),
  offer: subscriptionOutput.nullable(),
  all: z.array(subscriptionOutput),
  connection: objectWith({ state: z.string(), syncedAt: z.date().nullable() }).nullable(),
});

export const moneyAtStakeOutput = objectWith({
  owed: z.array(moneyOutput),
  creditBalances: z.array(moneyOutput),
  unusedCredit: moneyOutput.nullable(),
});

export const approvalLinkOutput = objectWith({ confirmationUrl: z.string().nullable() });

export const withdrawalOutput = objectWith({ isLinkDead: z.boolean() });
