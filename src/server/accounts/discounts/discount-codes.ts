import { orNotFound, Refusal } from "@/domain/errors";
import { describeDiscount, discountSchema } from "@/domain/plans/discount";
import type { DiscountCodeInput } from "@/domain/plans/discount-code";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import { lock } from "@/server/platform/locks";
import { COUNTS_AS_REDEMPTION } from "./redeem-code";

export interface DiscountCodeRow extends DiscountCodeInput {
  id: string;
  active: boolean;
  /** The number of merchants who have approved an offer with the code. */
  used: number;
  /** The number of other merchants who have an offer with the code that they can still approve. */
  held: number;
}

export async function listDiscountCodes({ db }: Services): Promise<DiscountCodeRow[]> {
  const codes = await db.discountCode.findMany({
    include: {
      subscriptions: { where: COUNTS_AS_REDEMPTION, select: { merchantId: true, approvedAt: true } },
    },
    orderBy: [{ active: "desc" }, { code: "asc" }],
  });
  return codes.map(({ subscriptions: uses, ...code }) => {
    const merchants = (some: typeof uses) => new Set(some.map(({ merchantId }) => merchantId)).size;
    const used = merchants(uses.filter(({ approvedAt }) => approvedAt));
    return { ...code, discount: discountSchema.parse(code.discount), used, held: merchants(uses) - used };
  });
}

export function createDiscountCode(ctx: Context, input: DiscountCodeInput): Promise<{ id: string }> {
  const { code, discount, currency, planIds, maxUses } = input;
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, "discount codes");
    if (await tx.discountCode.count({ where: { code } }))
      throw new Refusal("conflict", "This code exists already.", "code");
    const plans = await tx.plan.findMany({ where: { id: { in: planIds } } });
    if (plans.length < new Set(planIds).size)
      throw new Refusal("invalid", "One of these plans does not exist.", "planIds");
    const { id } = await tx.discountCode.create({ data: { ...input, createdAt: ctx.clock.now() } });
    const after = {
      Discount: describeDiscount(discount, currency),
      Plans: plans.map(({ name }) => name).join(", ") || "All",
      Limit: String(maxUses ?? "None"),
    };
    await audit(tx, ctx, {
      kind: "discount.created",
      summary: `Created the code ${code}`,
      subjectId: id,
      after,
    });
    return { id };
  });
}

/** Switches a discount code on or off. Existing subscriptions and open offers keep their discount. */
export async function setDiscountCodeActive(
  ctx: Context,
  { id, active }: { id: string; active: boolean },
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { code } = orNotFound(await tx.discountCode.findUnique({ where: { id } }), "discount code");
    const { count } = await tx.discountCode.updateMany({ where: { id, active: !active }, data: { active } });
    if (count)
      await audit(tx, ctx, {
        kind: "discount.switched",
        summary: `Switched ${active ? "on" : "off"} the code ${code}`,
        subjectId: id,
      });
  });
}
