import { randomBytes } from "node:crypto";
import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { formatMoney, type Money } from "@/domain/money";
import { orderPaymentSchema } from "@/domain/payments/forms";
import { HOUR_MS } from "@/domain/time";
import { merchantIdInput, takeMerchantLock } from "@/server/accounts/merchants";
import { adminFor, refuseOnFault, requireScopes } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Payment } from "@/server/platform/generated/client";
import { readOrderBalance } from "@/shopify/admin/order-payments";
import { ShopifyRefusal } from "@/shopify/errors";
import { auditPayment, describePayment } from "./stored-payment";

export const orderPaymentRequest = orderPaymentSchema.extend({
  ...merchantIdInput.shape,
  key: idempotencyKeyField,
});
type OrderPaymentRequest = z.infer<typeof orderPaymentRequest>;

async function findPaymentByKey(
  db: Tx,
  { merchantId, key, orderId }: OrderPaymentRequest,
): Promise<Payment | null> {
  const earlier = await db.payment.findUnique({ where: { merchantId_key: { merchantId, key } } });
  if (earlier && earlier.orderId !== orderId)
    throw new Refusal(
      "conflict",
      `This key was used for order ${earlier.orderName}. Use a new key for each order.`,
      "key",
    );
  return earlier;
}

async function readPayableOrder(
  ctx: Context,
  { merchantId, orderId }: OrderPaymentRequest,
): Promise<{ name: string; outstanding: Money }> {
  const order = await adminFor(ctx, merchantId)
    .then(async (admin) => {
      await requireScopes(admin, ["write_orders"]);
      return readOrderBalance(admin, orderId);
    })
    .catch((error: unknown) => {
      throw error instanceof ShopifyRefusal ? new Refusal("invalid", error.message, "orderId") : error;
    })
    .catch(refuseOnFault);
  if (order.cancelledAt || !order.canMarkAsPaid || order.outstanding.minor <= 0n)
    throw new Refusal("conflict", `Shopify shows nothing to pay on order ${order.name}.`, "orderId");
  return order;
}

/**
 * Opens a payment for the amount that Shopify shows as outstanding on an order. Repeating the idempotency key
 * returns the same payment.
 */
export async function openOrderPayment(ctx: Context, request: OrderPaymentRequest): Promise<Payment> {
  const { merchantId, key, orderId } = request;
  const earlier = await findPaymentByKey(ctx.db, request);
  if (earlier) return earlier;
  const { name, outstanding } = await readPayableOrder(ctx, request);
  return ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    const concurrent = await findPaymentByKey(tx, request);
    if (concurrent) return concurrent;
    const now = ctx.clock.now();
    const open = await tx.payment.findFirst({
      where: {
        merchantId,
        orderId,
        OR: [{ excess: { gt: 0 } }, { expiresAt: { gt: now }, status: { notIn: ["expired", "failed"] } }],
      },
    });
    if (open)
      throw new Refusal("conflict", `Order ${name} has the payment ${open.reference} already.`, "orderId");
    const expiresAt = new Date(now.getTime() + request.expiresAfterHours * HOUR_MS);
    const payment = await tx.payment.create({
      data: {
        merchantId,
        key,
        orderId,
        expiresAt,
        reference: `PAY-${randomBytes(6).toString("hex").toUpperCase()}`,
        orderName: name,
        expected: outstanding.minor,
        currency: outstanding.currency,
        dueAt: expiresAt,
        createdAt: now,
      },
    });
    await auditPayment(tx, ctx, payment, {
      kind: "payment.pending",
      summary: `Opened the payment ${describePayment(payment)}: ${formatMoney(outstanding)}`,
    });
    return payment;
  });
}
