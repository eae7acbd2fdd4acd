import { groupBy } from "@/domain/collections";
import type { Order } from "@/domain/orders/order";
import { earliest } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Referral } from "@/server/platform/generated/client";
import { hashCustomer } from "./hash-customer";
import { lockOrders } from "./write-orders";

type ReportedReferral = Pick<Referral, "customerId" | "customerEmail" | "referredAt">;

/**
 * Records that a customer was referred. Only the earliest referral counts, so a repeat or a later one changes
 * nothing.
 */
export async function recordReferral(
  { db, keys }: Services,
  merchantId: string,
  reported: ReportedReferral,
): Promise<void> {
  const data = { merchantId, ...hashCustomer(keys, merchantId, reported), referredAt: reported.referredAt };
  await db.$transaction(async (tx) => {
    await lockOrders(tx, merchantId);
    if (!(await tx.referral.count({ where: { ...data, referredAt: { lte: data.referredAt } } })))
      await tx.referral.create({ data });
  });
}

/**
 * Loads the referrals of these orders' customers. Returns a function that sets an order's `referredAt` to its
 * customer's earliest referral.
 */
export async function loadReferralApplier(
  db: Tx,
  merchantId: string,
  orders: readonly Order[],
): Promise<<O extends Order>(order: O) => O> {
  const hashes = [
    ...new Set(
      orders.flatMap(({ customerId, customerEmail }) => [customerId ?? [], customerEmail ?? []].flat()),
    ),
  ];
  const referrals = await db.$queryRaw<ReportedReferral[]>`
    SELECT * FROM "Referral" WHERE "merchantId" = ${merchantId}::uuid AND ("customerId" = ANY(${hashes}::text[]) OR "customerEmail" = ANY(${hashes}::text[]))`;
  const byId = groupBy(referrals, ({ customerId }) => customerId ?? "");
  const byEmail = groupBy(referrals, ({ customerEmail }) => customerEmail ?? "");
  return (order) => {
    const { customerId, customerEmail } = order;
    // A referral with the same e-mail address but a different customer id belongs to another shopper.
    const customerReferrals = [
      ...((customerId && byId.get(customerId)) || []),
      ...((customerEmail && byEmail.get(customerEmail)) || []),
    ].filter((referral) => !referral.customerId || !customerId || referral.customerId === customerId);
    return customerReferrals.length === 0
      ? order
      : {
          ...order,
          referredAt: earliest([order.referredAt, ...customerReferrals.map(({ referredAt }) => referredAt)]),
        };
  };
}
