import { z } from "zod";
import { sumOf } from "@/domain/collections";
import { found, Refusal } from "@/domain/errors";
import { amountProblem, type Money, parseMoney } from "@/domain/money";
import { holdMerchant } from "@/server/accounts/merchants";
import { type Entry, record } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Payment, Prisma } from "@/server/platform/generated/client";

export const ofPayment = z.object({ id: z.uuid("This payment does not exist.") });

const WHOLE = {
  invoice: true,
  events: { orderBy: [{ occurredAt: "asc" }, { id: "asc" }] },
  overpayments: { orderBy: { recordedAt: "asc" } },
} satisfies Prisma.PaymentInclude;

export type WholePayment = Prisma.PaymentGetPayload<{ include: typeof WHOLE }>;

export const loadPayment = async (db: Tx, where: Prisma.PaymentWhereUniqueInput): Promise<WholePayment> =>
  found(await db.payment.findUnique({ where, include: WHOLE }), "payment");

/** A payment changes only under its merchant's lock. */
export async function lockPayment(tx: Tx, id: string): Promise<WholePayment> {
  await holdMerchant(tx, (await loadPayment(tx, { id })).merchantId);
  return loadPayment(tx, { id });
}

/** What has been moved to the balance or refunded. */
export const decidedAmountOf = ({ overpayments }: WholePayment): bigint =>
  sumOf(overpayments, ({ amount }) => amount);

export const describePayment = ({ reference, orderName }: Payment): string =>
  orderName ? `${reference} for order ${orderName}` : reference;

export function recordOnPayment(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: Payment,
  entry: Entry,
): Promise<void> {
  return record(tx, ctx, { ...entry, merchantId, subjectId: id });
}

/** For a form's amount, in the payment's currency. */
export function amountFor({ currency }: Payment, typed: string): Money {
  const problem = amountProblem(typed, currency);
  if (problem) throw new Refusal("invalid", problem, "amount");
  return parseMoney(typed, currency);
}
