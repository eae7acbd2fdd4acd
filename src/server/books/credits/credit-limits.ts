import type { CreditableAmounts } from "@/domain/credits/creditable-amounts";
import {
  APPROVAL_LIMIT_CURRENCY,
  APPROVAL_LIMIT_DAYS,
  type CreditLimits,
  creditLimitsSchema,
} from "@/domain/credits/request";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { formatMoney, money, parseMoney, sum } from "@/domain/money";
import type { Role } from "@/domain/permissions";
import { addDays } from "@/domain/time";
import { loadRateFinder } from "@/server/accounts/exchange-rates";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { saveInstallationState } from "@/server/platform/installation-state";
import type { CreditHistory } from "./ceilings";

const DEFAULTS: CreditLimits = { support: "100", finance: "100", admin: "100" };

export async function loadCreditLimits(db: Tx): Promise<CreditLimits> {
  const { creditLimits } = await db.installation.findFirstOrThrow({ select: { creditLimits: true } });
  return creditLimits ? creditLimitsSchema.parse(creditLimits) : DEFAULTS;
}

const describeLimits = (limits: CreditLimits): LabelledValues =>
  Object.fromEntries(
    Object.entries(limits).map(([role, amount]) => [
      role,
      formatMoney(parseMoney(amount, APPROVAL_LIMIT_CURRENCY)),
    ]),
  );

export async function saveCreditLimits(ctx: Context, limits: CreditLimits): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const change = changedValues(describeLimits(await loadCreditLimits(tx)), describeLimits(limits));
    await saveInstallationState(tx, { creditLimits: limits });
    if (change)
      await audit(tx, ctx, {
        kind: "settings.credit_limits",
        summary: "Changed the limits for credits and refunds",
        ...change,
      });
  });
}

/**
 * Returns a role's approval limit, and how much of it this merchant's recent credit notes and reductions of
 * billed amounts have used. `used` is null if one of those has no value in USD.
 */
export async function approvalLimitOf(
  db: Tx,
  { notes, billing }: CreditHistory,
  role: Role,
  now: Date,
): Promise<CreditableAmounts["allowance"]> {
  const since = addDays(now, -APPROVAL_LIMIT_DAYS);
  const reductions = await db.reduction.findMany({
    where: {
      merchantId: billing.merchant.id,
      status: { in: ["requested", "approved", "applied"] },
      OR: [{ requestedAt: { gt: since } }, { decidedAt: { gt: since } }],
    },
    select: { usdValue: true },
  });
  const recent = [
    ...notes.filter(
      ({ requestedAt, approvedAt, requestedById }) => requestedById && (approvedAt ?? requestedAt) > since,
    ),
    ...reductions,
  ];
  const values = recent.flatMap(({ usdValue }) =>
    usdValue === null ? [] : money(usdValue, APPROVAL_LIMIT_CURRENCY),
  );
  return {
    limit: parseMoney(role === "viewer" ? "0" : (await loadCreditLimits(db))[role], APPROVAL_LIMIT_CURRENCY),
    used: values.length === recent.length ? sum(values, APPROVAL_LIMIT_CURRENCY) : null,
  };
}

/** Returns today's rate to USD for each of the currencies that has one. */
export async function usdRatesOf(
  db: Tx,
  currencies: string[],
  now: Date,
): Promise<CreditableAmounts["usdRates"]> {
  const findRate = await loadRateFinder(db, currencies, { start: now, end: now });
  return Object.fromEntries(
    currencies
      .flatMap((from) => findRate(from, APPROVAL_LIMIT_CURRENCY, now) ?? [])
      .map(({ from, rate }) => [from, rate]),
  );
}
