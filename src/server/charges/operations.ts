// The writes to Shopify that charge a merchant.

import { z } from "zod";
import { parseMoney } from "@/domain/money";
import { defineOperation, type OperationKind } from "@/server/operations/operation-kind";
import type { Tx } from "@/server/platform/db";
import { createPurchase, createUsageRecord } from "@/shopify/admin/mutations";

function tracksCharge(
  statusOnceMade: "pending" | "active",
): Pick<OperationKind, "succeeded" | "abandoned"> & { happened(tx: Tx, id: string): Promise<number> } {
  return {
    async succeeded(tx, id, made) {
      // A key from before a restore is answered with the charge that it made then.
      const { count: isOld } = await tx.charge.updateMany({
        where: { shopifyId: made.shopifyId, id: { not: id } },
        data: { isOurs: true },
      });
      if (isOld) return tx.charge.update({ where: { id }, data: { status: "failed" } });
      await tx.charge.update({ where: { id }, data: made });
      return tx.charge.updateMany({ where: { id, status: "creating" }, data: { status: statusOnceMade } });
    },
    abandoned: (tx, id) =>
      tx.charge.updateMany({ where: { id, status: "creating" }, data: { status: "failed" } }),
    happened: (tx, id) => tx.charge.count({ where: { id, shopifyId: { not: null } } }),
  };
}

const priced = { name: z.string(), amount: z.string(), currency: z.string() };

export const chargeOnce = defineOperation({
  name: "charge.requested",
  input: z.object({ ...priced, test: z.boolean(), returnUrl: z.string() }),
  send: ({ admin }, { amount, currency, ...purchase }) =>
    createPurchase(admin, { ...purchase, price: parseMoney(amount, currency) }),
  ...tracksCharge("pending"),
});

export const chargeUsage = defineOperation({
  name: "charge.usage",
  input: z.object({ ...priced, lineItemId: z.string(), idempotencyKey: z.string() }),
  repeatable: true,
  send: ({ admin }, { lineItemId, amount, currency, name, idempotencyKey }) =>
    createUsageRecord(admin, lineItemId, parseMoney(amount, currency), name, idempotencyKey),
  ...tracksCharge("active"),
  confirmed: (tx, id) => tx.charge.update({ where: { id }, data: { status: "active" } }),
});

/** How the key of each usage record that we post begins. */
export const ARREARS_KEY = "tallyhouse arrears";

/** How the name of each charge for an invoice begins. */
export const INVOICE_CHARGE = /^INV-\d+: fees and usage, /;
