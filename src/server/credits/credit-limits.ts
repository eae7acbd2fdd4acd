import type { CreditLimits } from "@/domain/credits/request";
import { creditLimitsSchema, LIMIT_CURRENCY } from "@/domain/credits/request";
import type { Facts } from "@/domain/facts";
import { difference } from "@/domain/facts";
import { formatMoney, parseMoney } from "@/domain/money";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";

const DEFAULTS: CreditLimits = { support: "100", finance: "100", admin: "100" };

export async function loadCreditLimits(db: Tx): Promise<CreditLimits> {
  const { creditLimits } = await db.installation.findFirstOrThrow({ select: { creditLimits: true } });
  return creditLimits ? creditLimitsSchema.parse(creditLimits) : DEFAULTS;
}

const describe = (limits: CreditLimits): Facts =>
  Object.fromEntries(
    Object.entries(limits).map(([role, amount]) => [role, formatMoney(parseMoney(amount, LIMIT_CURRENCY))]),
  );

export async function saveCreditLimits(ctx: Context, limits: CreditLimits): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const change = difference(describe(await loadCreditLimits(tx)), describe(limits));
    await tx.installation.updateMany({ data: { creditLimits: limits } });
    if (change)
      await record(tx, ctx, {
        kind: "settings.credit_limits",
        summary: "Changed the limits for credits and refunds",
        ...change,
      });
  });
}
