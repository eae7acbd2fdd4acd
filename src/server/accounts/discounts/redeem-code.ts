import { Refusal } from "@/domain/errors";
import { type Discount, discountProblem, discountSchema } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";

/**
 * Matches the subscriptions that count towards a discount code's limit. An offer counts from when it is made
 * until it can no longer be approved. A withdrawn offer therefore counts while its link still works, and a
 * lapsed offer counts until Shopify confirms that it has lapsed.
 */
export const COUNTS_AS_REDEMPTION: Prisma.SubscriptionWhereInput = {
  OR: [{ approvedAt: { not: null } }, { status: { in: ["creating", "pending"] } }],
};

/**
 * Returns a code's discount, or throws a refusal if the merchant cannot use the code on this plan. The code
 * stays locked until the transaction ends, so that concurrent offers cannot exceed its limit.
 */
export async function requireRedeemableCode(
  db: Tx,
  typed: string,
  { merchantId, planId, terms }: { merchantId: string; planId: string; terms: Terms },
): Promise<{ id: string; discount: Discount }> {
  const refuse = (message: string) => new Refusal("invalid", message, "discountCode");
  const code = await db.discountCode.findUnique({ where: { code: typed.toUpperCase(), active: true } });
  if (!code) throw refuse("There is no such discount code, or it has been switched off.");
  const discount = discountSchema.parse(code.discount);
  if (code.planIds.length > 0 && !code.planIds.includes(planId))
    throw refuse("This code is not for this plan.");
  if (discount.kind === "amount" && code.currency !== terms.currency)
    throw refuse(`This code is for plans in ${code.currency}.`);
  const problem = discountProblem(discount, terms.currency, terms.baseFee);
  if (problem) throw refuse(problem);

  await lock(db, `discount code ${code.id}`);
  const uses = await db.subscription.findMany({
    where: { discountCodeId: code.id, ...COUNTS_AS_REDEMPTION },
    select: { merchantId: true, approvedAt: true },
  });
  if (uses.some((use) => use.merchantId === merchantId && use.approvedAt))
    throw refuse("This shop has used this code already.");
  const others = new Set(uses.map((use) => use.merchantId).filter((id) => id !== merchantId));
  if (code.maxUses !== null && others.size >= code.maxUses) throw refuse("This code has been used up.");
  return { id: code.id, discount };
}
