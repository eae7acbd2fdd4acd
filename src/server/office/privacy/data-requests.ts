import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { hashCustomer, loadRefundApplier, shopperFilter } from "@/server/metering/orders";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Order, PrivacyRequest } from "@/server/platform/generated/client";
import type { Shopper } from "@/shopify/webhooks/events";

export const privacyRequestIdInput = z.object({ id: z.uuid() });

/**
 * Stores a shopper's data request for staff to answer. The request takes the id of its webhook, so that
 * processing the webhook twice stores one request.
 */
export async function recordDataRequest(
  ctx: Context,
  merchantId: string,
  id: string,
  shopper: Shopper,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const data = {
      id,
      merchantId,
      ...hashCustomer(ctx.keys, merchantId, shopper),
      orderIds: shopper.orderIds,
      receivedAt: ctx.clock.now(),
    };
    const { count } = await tx.privacyRequest.createMany({ data, skipDuplicates: true });
    if (count)
      await audit(tx, ctx, {
        kind: "privacy.data_requested",
        summary: "A shopper asked to see their data",
        merchantId,
        subjectId: id,
      });
  });
}

export function listOpenDataRequests(
  { db }: Services,
  merchantId: string,
): Promise<{ id: string; receivedAt: Date }[]> {
  return db.privacyRequest.findMany({
    where: { merchantId, answeredAt: null },
    select: { id: true, receivedAt: true },
    orderBy: { receivedAt: "asc" },
  });
}

export async function loadOpenRequest(db: Tx, id: string): Promise<PrivacyRequest> {
  const request = orNotFound(await db.privacyRequest.findUnique({ where: { id } }), "request");
  if (request.answeredAt)
    throw new Refusal(
      "conflict",
      "This request has been answered, so the shopper's identity has been erased from it.",
    );
  return request;
}

export async function requestedOrders({ db }: Services, id: string): Promise<Order[]> {
  const request = await loadOpenRequest(db, id);
  const orders = await db.order.findMany({
    where: await shopperFilter(db, request.merchantId, request),
    orderBy: { placedAt: "asc" },
  });
  return orders.map(await loadRefundApplier(db, request.merchantId, orders));
}

/** The values that remove the shopper's identity from a request. */
export const NO_SHOPPER_IDENTITY = { customerId: null, customerEmail: null, orderIds: [] };

export async function markAnswered(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const answered = await tx.privacyRequest.updateManyAndReturn({
      where: { id, answeredAt: null },
      data: { ...NO_SHOPPER_IDENTITY, answeredAt: ctx.clock.now() },
    });
    for (const { merchantId } of answered) {
      await audit(tx, ctx, {
        kind: "privacy.data_sent",
        summary: "Sent a shopper's data to the merchant",
        merchantId,
        subjectId: id,
      });
    }
  });
}
