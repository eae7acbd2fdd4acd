// The writes to Shopify that charge a merchant.

import { z } from "zod";
import { parseMoney } from "@/domain/money";
import { chargeTrackingHooks, setChargeStatus } from "@/server/books/charges";
import { defineOperation } from "@/server/gateway/operations";
import { createPurchase, createUsageRecord } from "@/shopify/admin/mutations";

const priced = { name: z.string(), amount: z.string(), currency: z.string() };

export const oneTimeChargeOperation = defineOperation({
  name: "charge.requested",
  input: z.object({ ...priced, test: z.boolean(), returnUrl: z.string() }),
  send: ({ admin }, { amount, currency, ...purchase }) =>
    createPurchase(admin, { ...purchase, price: parseMoney(amount, currency) }),
  ...chargeTrackingHooks("pending"),
});

export const usageRecordOperation = defineOperation({
  name: "charge.usage",
  input: z.object({ ...priced, lineItemId: z.string(), idempotencyKey: z.string() }),
  repeatable: true,
  usesHeadroom: true,
  send: ({ admin }, { lineItemId, amount, currency, name, idempotencyKey }) =>
    createUsageRecord(admin, lineItemId, parseMoney(amount, currency), name, idempotencyKey),
  ...chargeTrackingHooks("active"),
  confirmed: (tx, id) => setChargeStatus(tx, id, "active"),
});
