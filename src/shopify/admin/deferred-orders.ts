import { z } from "zod";
import { earliest } from "@/domain/time";
import type { MutationResult } from "@/shopify/graphql";
import {
  dateTimeShape,
  moneyV2Shape,
  parseReplyOrFault,
  refuseOnUserErrors,
  userErrorsShape,
} from "@/shopify/graphql";
import { bareId, shopifyGid } from "@/shopify/ids";
import { allPages, connection, PAGE_INFO, updatedSince } from "@/shopify/pages";
import { emailShape } from "@/shopify/webhooks/orders";
import type { Admin } from "./client";

// Reads and collects orders that are paid partly at checkout, and the rest later through a payment mandate.

const id = z.string().transform(bareId);

const deferredShape = z
  .object({
    id,
    name: z.string(),
    email: emailShape,
    cancelledAt: dateTimeShape.nullable(),
    totalOutstandingSet: z.object({ presentmentMoney: moneyV2Shape }),
    paymentTerms: z
      .object({
        paymentSchedules: z.object({
          nodes: z.array(
            z.object({ dueAt: dateTimeShape.nullable(), completedAt: dateTimeShape.nullable() }),
          ),
        }),
      })
      .nullable(),
    paymentCollectionDetails: z.object({
      additionalPaymentCollectionUrl: z.string().nullable(),
      vaultedPaymentMethods: z.array(z.object({ id: z.string() })).nullable(),
    }),
    lineItems: z.object({
      nodes: z.array(z.object({ sellingPlan: z.object({ sellingPlanId: id.nullable() }).nullable() })),
    }),
  })
  .transform(
    ({ totalOutstandingSet, paymentTerms, paymentCollectionDetails: collection, lineItems, ...order }) => ({
      ...order,
      outstanding: totalOutstandingSet.presentmentMoney,
      // The earliest unpaid schedule gives the order's one due date.
      payableAt: earliest(
        paymentTerms?.paymentSchedules.nodes.map(({ dueAt, completedAt }) => (completedAt ? null : dueAt)) ??
          [],
      ),
      mandateId: collection.vaultedPaymentMethods?.[0]?.id ?? null,
      payUrl: collection.additionalPaymentCollectionUrl,
      sellingPlanIds: lineItems.nodes.flatMap(({ sellingPlan }) => sellingPlan?.sellingPlanId ?? []),
    }),
  );

export type DeferredOrder = z.infer<typeof deferredShape>;

const FIELDS = `id name email cancelledAt totalOutstandingSet { presentmentMoney { amount currencyCode } }
  paymentTerms { paymentSchedules(first: 3) { nodes { dueAt completedAt } } }
  paymentCollectionDetails { additionalPaymentCollectionUrl vaultedPaymentMethods { id } }
  lineItems(first: 40) { nodes { sellingPlan { sellingPlanId } } }`;

export const DEFERRED_DOCUMENTS = {
  unpaidOrders: {
    text: `query UnpaidOrders($query: String!, $after: String) { orders(first: 8, after: $after, query: $query, sortKey: ID) { nodes { ${FIELDS} } ${PAGE_INFO} } }`,
    data: z.object({ orders: connection(deferredShape) }),
  },
  deferredOrder: {
    text: `query DeferredOrder($id: ID!) { order(id: $id) { ${FIELDS} } }`,
    data: z.object({ order: deferredShape.nullable() }),
  },
  paymentStatus: {
    text: `query PaymentStatus($orderId: ID!, $reference: String!) { orderPaymentStatus(orderId: $orderId, paymentReferenceId: $reference) { status errorMessage } }`,
    data: z.object({
      orderPaymentStatus: z.object({ status: z.string(), errorMessage: z.string().nullable() }).nullable(),
    }),
  },
  collect: {
    text: `mutation orderCreateMandatePayment($id: ID!, $mandateId: ID!, $idempotencyKey: String!) {
      payload: orderCreateMandatePayment(id: $id, mandateId: $mandateId, idempotencyKey: $idempotencyKey) { userErrors { message } paymentReferenceId }
    }`,
    data: z.object({
      payload: z.object({ userErrors: userErrorsShape, paymentReferenceId: z.string().nullable() }),
    }),
  },
};

export async function readUnpaidOrders(admin: Admin, since: Date): Promise<DeferredOrder[]> {
  const query = `${updatedSince(since)} AND (financial_status:pending OR financial_status:partially_paid)`;
  const page = async (after?: string) =>
    (await admin.request(DEFERRED_DOCUMENTS.unpaidOrders, { query, after })).orders;
  return allPages(await page(), page);
}

export async function readDeferredOrder(admin: Admin, orderId: string): Promise<DeferredOrder | null> {
  return (await admin.request(DEFERRED_DOCUMENTS.deferredOrder, { id: shopifyGid("Order", orderId) })).order;
}

/**
 * Charges an order's whole outstanding amount, since only Shopify Plus shops may charge a part. The result's
 * `shopifyId` is the payment's reference.
 */
export async function createMandatePayment(
  admin: Admin,
  orderId: string,
  mandateId: string,
  idempotencyKey: string,
): Promise<MutationResult> {
  const { payload } = await admin.request(DEFERRED_DOCUMENTS.collect, {
    id: shopifyGid("Order", orderId),
    mandateId,
    idempotencyKey,
  });
  refuseOnUserErrors(payload);
  return {
    shopifyId: parseReplyOrFault(() => z.string().parse(payload.paymentReferenceId)),
    confirmationUrl: null,
  };
}

export type MandateOutcome = { outcome: "paid" | "under_way" } | { outcome: "failed"; why: string };

export async function readMandateOutcome(
  admin: Admin,
  orderId: string,
  reference: string,
): Promise<MandateOutcome> {
  const { orderPaymentStatus } = await admin.request(DEFERRED_DOCUMENTS.paymentStatus, {
    orderId: shopifyGid("Order", orderId),
    reference,
  });
  const { status = "UNKNOWN", errorMessage } = orderPaymentStatus ?? {};
  if (["SUCCESS", "PURCHASED", "CAPTURED", "REFUNDED"].includes(status)) return { outcome: "paid" };
  if (["ERROR", "RETRYABLE", "VOIDED", "PARTIAL_SUCCESS"].includes(status))
    return {
      outcome: "failed",
      why: errorMessage ?? `Shopify reports ${status.toLowerCase().replace("_", " ")}.`,
    };
  return { outcome: "under_way" };
}
