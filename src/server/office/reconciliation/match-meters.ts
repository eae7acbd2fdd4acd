// Compares the units that were used, reported and counted on the meters of App Pricing.

import Big from "big.js";
import { totalQuantity } from "@/domain/app-pricing/contract";
import { type Money, subtract } from "@/domain/money";
import { addDays, formatDay } from "@/domain/time";
import { isCycleBilled, priceOnMeter } from "@/server/channels/pricing-contracts";
import type { UsageReport } from "@/server/platform/generated/client";
import type { Discrepancy, ReconciliationData } from "./reconciliation-data";

/**
 * Returns how much `units` change the price of a cycle that already has `otherUnits`, as a positive amount.
 * Returns null if the meter cannot be priced.
 */
function stakeOf(
  { billing }: ReconciliationData,
  on: Pick<UsageReport, "subscriptionId" | "meter">,
  otherUnits: Big,
  units: Big,
): Money | null {
  const [without, within] = [otherUnits, otherUnits.plus(units)].map((quantity) =>
    priceOnMeter(billing, on, quantity),
  );
  if (!without || !within) return null;
  return within.minor < without.minor ? subtract(without, within) : subtract(within, without);
}

function* unconfirmedReports(
  data: ReconciliationData,
  cycle: readonly UsageReport[],
): Generator<Discrepancy> {
  const { billing, now } = data;
  const total = totalQuantity(cycle);
  for (const report of cycle.filter(
    ({ status, createdAt }) => status === "unconfirmed" && addDays(createdAt, 1) <= now,
  )) {
    const { id, meter, quantity, createdAt } = report;
    // A cycle that costs nothing has no charge that could confirm the report.
    if (isCycleBilled(billing, report, now) && priceOnMeter(billing, report, total)?.minor === 0n) continue;
    yield {
      kind: "unconfirmed_report",
      subjectId: id,
      stake: stakeOf(data, report, total.minus(quantity), new Big(quantity)),
      ours: `Reported ${quantity} to the meter ${meter} on ${formatDay(createdAt)}`,
      theirs: "Neither the meter nor a charge shows it.",
    };
  }
}

/** Yields the usage reports that Shopify never confirmed, and usage left unreported when a plan ended. */
export function* matchMeters(data: ReconciliationData): Generator<Discrepancy> {
  const { billing, reportsByCycle, unitsOwed, now } = data;
  for (const cycle of reportsByCycle) yield* unconfirmedReports(data, cycle);
  for (const owed of unitsOwed) {
    const { meter, subscriptionId, quantity } = owed;
    const subscription = billing.subscriptions.find(({ id }) => id === subscriptionId);
    if (!subscription?.endedAt || addDays(subscription.endedAt, 1) > now) continue;
    const lastCycle = reportsByCycle.findLast(
      ([first]) =>
        first?.subscriptionId === subscriptionId &&
        first.meter === meter &&
        first.cycleEnd.toISOString() === subscription.contract?.endsAt,
    );
    const stake = stakeOf(data, owed, totalQuantity(lastCycle ?? []), quantity);
    if (stake?.minor)
      yield {
        kind: "not_reported",
        subjectId: `${subscriptionId} ${meter} ${quantity.toFixed()}`,
        stake,
        ours: `${quantity.abs().toFixed()} ${meter} ${quantity.gt(0) ? "more" : "fewer"} were used than were reported.`,
        theirs: `${subscription.name} ended on ${formatDay(subscription.endedAt)}, and its meter with it.`,
      };
  }
}
