import { z } from "zod";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import { defineOperation, refuseManualConfirmation } from "@/server/gateway/operations";
import { createMandatePayment } from "@/shopify/admin/deferred-orders";
import { createSellingPlanGroup } from "@/shopify/admin/selling-plans";
import { syncSellingPlans } from "./sync-selling-plans";

export const createSellingPlanOperation = defineOperation({
  name: "pre_order.plan_created",
  input: z.object({ merchantId: z.string(), plan: sellingPlanSchema, code: z.string() }),
  send: ({ admin }, { plan, code }) => createSellingPlanGroup(admin, plan, code),
  look: syncSellingPlans,
  happened: (tx, _id, { merchantId, code }) => tx.sellingPlan.count({ where: { merchantId, code } }),
});

const DUE_NOW = { dueAt: new Date(0) };

export const collectBalanceOperation = defineOperation({
  name: "pre_order.collecting",
  input: z.object({ orderId: z.string(), mandateId: z.string(), idempotencyKey: z.string() }),
  repeatable: true,
  confirmed: refuseManualConfirmation,
  send: ({ admin }, { orderId, mandateId, idempotencyKey }) =>
    createMandatePayment(admin, orderId, mandateId, idempotencyKey),
  succeeded: (tx, id, { shopifyId }) =>
    tx.orderBalance.updateMany({ where: { id }, data: { ...DUE_NOW, paymentReference: shopifyId } }),
  abandoned: (tx, id) =>
    tx.orderBalance.updateMany({
      where: { id, status: "collecting" },
      data: { ...DUE_NOW, status: "failed", problem: "Shopify did not take the payment." },
    }),
});

export const PRE_ORDER_OPERATIONS = [createSellingPlanOperation, collectBalanceOperation];
