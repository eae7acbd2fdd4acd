import { z } from "zod";
import { sumOf } from "@/domain/collections";
import { orNotFound, Refusal } from "@/domain/errors";
import { amountProblem, type Money, parseMoney } from "@/domain/money";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Payment, Prisma } from "@/server/platform/generated/client";

export const paymentIdInput = z.object({ id: z.uuid("This payment does not exist.") });

const PAYMENT_RELATIONS = {
  invoice: true,
  events: { orderBy: [{ occurredAt: "asc" }, { id: "asc" }] },
  overpayments: { orderBy: { recordedAt: "asc" } },
} satisfies Prisma.PaymentInclude;

export type PaymentWithEvents = Prisma.PaymentGetPayload<{ include: typeof PAYMENT_RELATIONS }>;

export const loadPayment = async (
  db: Tx,
  where: Prisma.PaymentWhereUniqueInput,
): Promise<PaymentWithEvents> =>
  orNotFound(await db.payment.findUnique({ where, include: PAYMENT_RELATIONS }), "payment");

/** Takes the lock of a payment's merchant, and loads the payment. A payment changes only under that lock. */
export async function lockPayment(tx: Tx, id: string): Promise<PaymentWithEvents> {
  await takeMerchantLock(tx, (await loadPayment(tx, { id })).merchantId);
  return loadPayment(tx, { id });
}

/** Returns how much of a payment finance has refunded or moved to the balance. */
export const settledOverpaymentTotal = ({ overpayments }: PaymentWithEvents): bigint =>
  sumOf(overpayments, ({ amount }) => amount);

export const describePayment = ({ reference, orderName }: Payment): string =>
  orderName ? `${reference} for order ${orderName}` : reference;

export function auditPayment(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: Payment,
  entry: NewAuditEntry,
): Promise<void> {
  return audit(tx, ctx, { ...entry, merchantId, subjectId: id });
}

/** Parses an amount from a form in the payment's currency, and refuses one that is not valid. */
export function parsePaymentAmount({ currency }: Payment, typed: string): Money {
  const problem = amountProblem(typed, currency);
  if (problem) throw new Refusal("invalid", problem, "amount");
  return parseMoney(typed, currency);
}
