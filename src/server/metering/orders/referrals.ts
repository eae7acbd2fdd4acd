import type { z } from "zod";
import { groupBy } from "@/domain/collections";
import { changedValues } from "@/domain/labelled-values";
import type { Order } from "@/domain/orders/order";
import { type ReferralRule, referralRuleSchema } from "@/domain/orders/referral-rule";
import { earliest } from "@/domain/time";
import { lockMerchant, merchantIdInput, saveReferralRule } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Referral } from "@/server/platform/generated/client";
import { hashCustomer } from "./hash-customer";
import { lockOrders } from "./write-orders";

export const referralRuleChange = merchantIdInput.extend({ rule: referralRuleSchema });

const NO_RULE: ReferralRule = { discountPrefix: "", tag: "", noteAttribute: "" };

export async function loadReferralRule(db: Tx, id: string): Promise<ReferralRule> {
  const merchant = await db.merchant.findUnique({ where: { id }, select: { referralRule: true } });
  return merchant?.referralRule ? referralRuleSchema.parse(merchant.referralRule) : NO_RULE;
}

const describeRule = ({ discountPrefix, tag, noteAttribute }: ReferralRule) => ({
  "Discount code begins with": discountPrefix || "None",
  Tag: tag || "None",
  "Note attribute": noteAttribute || "None",
});

export async function setReferralRule(
  ctx: Context,
  { merchantId, rule }: z.infer<typeof referralRuleChange>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockMerchant(tx, merchantId);
    const change = changedValues(describeRule(await loadReferralRule(tx, merchantId)), describeRule(rule));
    await saveReferralRule(tx, merchantId, rule);
    if (change)
      await audit(tx, ctx, {
        kind: "order.rule_changed",
        summary: "Changed the referral rule",
        merchantId,
        ...change,
      });
  });
}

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
