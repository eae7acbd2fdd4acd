// Confirms usage reports. Shopify's 202 reply does not prove that a report was counted, so a report is
// confirmed only once Shopify's meter, or its charge for the cycle, shows the units.

import Big from "big.js";
import {
  type AppPricingContract,
  FEE_METER,
  type Meter,
  matchReportsToMeterIncrease,
  totalQuantity,
} from "@/domain/app-pricing/contract";
import { groupBy } from "@/domain/collections";
import { amountOf, formatMoney } from "@/domain/money";
import { roundToMoney } from "@/domain/rounding";
import { addDays } from "@/domain/time";
import type { StoredSubscription } from "@/server/accounts/merchants";
import { addCharge, setChargeStatus } from "@/server/books/charges";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma, UsageReport } from "@/server/platform/generated/client";

const NOT_FAILED: Prisma.UsageReportWhereInput = { status: { not: "failed" } };

/** Marks reports as confirmed, and the charges of fee reports as accepted by Shopify. */
export async function confirmReports(tx: Tx, ctx: Context, reports: readonly UsageReport[]): Promise<void> {
  for (const { id, merchantId, chargeId } of reports.filter(({ status }) => status === "unconfirmed")) {
    await tx.usageReport.update({ where: { id }, data: { status: "confirmed" } });
    if (!chargeId) continue;
    const charge = await setChargeStatus(tx, chargeId, "active");
    await audit(tx, ctx, {
      kind: "charge.confirmed",
      summary: `Shopify has counted ${formatMoney(amountOf(charge))} for ${charge.name}`,
      merchantId,
      subjectId: chargeId,
    });
  }
}

/**
 * Records units on Shopify's meter that no stored report explains, so that they are not reported again.
 * Another system may have reported them, or their report may have been lost in a restore from a backup.
 */
async function recordUnexplainedUnits(
  tx: Tx,
  ctx: Context,
  report: Omit<UsageReport, "id" | "chargeId">,
  { currency }: AppPricingContract,
  { tiers }: Meter,
): Promise<void> {
  const { merchantId, subscriptionId, meter, quantity, createdAt } = report;
  const price = roundToMoney(new Big(quantity).times(tiers[0]?.unitPrice ?? 0), currency);
  const stray = {
    merchantId,
    subscriptionId,
    createdAt,
    currency,
    amount: price.minor,
    name: "Found on the fee meter",
    isOurs: true,
    test: false,
  };
  const charge =
    meter === FEE_METER ? await addCharge(tx, { ...stray, kind: "event", status: "active" }) : null;
  await tx.usageReport.create({ data: { ...report, chargeId: charge?.id } });
  await audit(tx, ctx, {
    kind: "usage.found",
    summary: `Shopify's meter ${meter} holds ${quantity} more than we reported. It is not reported again`,
    merchantId,
  });
}

/**
 * Confirms the reports that explain the rise in each of a contract's meters, and records any units that are
 * left over. `before` is the subscription as it was stored before this sync.
 */
export async function confirmFromMeters(
  tx: Tx,
  ctx: Context,
  before: StoredSubscription,
  contract: AppPricingContract,
): Promise<void> {
  const scope = {
    merchantId: before.merchantId,
    subscriptionId: before.id,
    cycleEnd: new Date(contract.endsAt),
  };
  // A report that was still on its way at a change of plan lands on the new plan's meter.
  const overtaken = {
    merchantId: scope.merchantId,
    cycleEnd: scope.cycleEnd,
    status: "unconfirmed",
  } as const;
  const all = await tx.usageReport.findMany({
    where: { OR: [{ ...scope, ...NOT_FAILED }, overtaken] },
    orderBy: { id: "asc" },
  });
  for (const meter of contract.meters) {
    const reports = all.filter((each) => each.meter === meter.handle);
    const unconfirmed = reports.filter(({ status }) => status === "unconfirmed");
    const known = totalQuantity(reports).minus(totalQuantity(unconfirmed));
    const { counted, excess } = matchReportsToMeterIncrease(
      new Big(meter.quantity).minus(known),
      unconfirmed,
    );
    const moved = counted.filter(({ subscriptionId }) => subscriptionId !== before.id).map(({ id }) => id);
    if (moved.length > 0)
      await tx.usageReport.updateMany({ where: { id: { in: moved } }, data: { subscriptionId: before.id } });
    await confirmReports(tx, ctx, counted);
    if (excess.eq(0)) continue;
    const found = { ...scope, meter: meter.handle, quantity: excess.toFixed(), createdAt: ctx.clock.now() };
    await (before.contract
      ? recordUnexplainedUnits(tx, ctx, { ...found, status: "confirmed" }, contract, meter)
      : tx.usageReport.create({ data: { ...found, status: "baseline" } }));
  }
}

/**
 * Loads the reports that have not failed, grouped by subscription, meter and cycle. Shopify bills each group
 * as one charge.
 */
export async function reportsByCycle(tx: Tx, where: Prisma.UsageReportWhereInput): Promise<UsageReport[][]> {
  const reports = await tx.usageReport.findMany({
    where: { ...where, ...NOT_FAILED },
    orderBy: { id: "asc" },
  });
  return [
    ...groupBy(
      reports,
      ({ subscriptionId, meter, cycleEnd }) => `${subscriptionId} ${meter} ${cycleEnd.getTime()}`,
    ).values(),
  ];
}

/**
 * Confirms reports from the usage charges in the Partner API's events, for a cycle that ended before its
 * meter was synced again. Returns true if any cycle's reports match a charge.
 */
export async function confirmFromCharges(tx: Tx, ctx: Context, merchantId: string): Promise<boolean> {
  const oldest = await tx.usageReport.findFirst({
    where: { merchantId, status: "unconfirmed" },
    orderBy: { id: "asc" },
  });
  if (!oldest) return false;
  const charges = await tx.partnerEvent.findMany({
    where: { merchantId, type: "usage", quantity: { not: null }, occurredAt: { gte: oldest.createdAt } },
  });
  const billed = (await reportsByCycle(tx, { merchantId, cycleEnd: { gte: oldest.cycleEnd } })).filter(
    (reports) =>
      charges.some(
        ({ quantity, occurredAt }) =>
          totalQuantity(reports).eq(quantity ?? 0) &&
          reports.every(
            ({ createdAt, cycleEnd }) => createdAt <= occurredAt && occurredAt < addDays(cycleEnd, 3),
          ),
      ),
  );
  await confirmReports(tx, ctx, billed.flat());
  return billed.length > 0;
}
