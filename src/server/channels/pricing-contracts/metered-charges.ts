import type Big from "big.js";
import {
  costOfUnits,
  FEE_METER,
  REPORTING_GRACE_AFTER_UNINSTALL_MS,
  totalQuantity,
} from "@/domain/app-pricing/contract";
import type { Money } from "@/domain/money";
import { roundToMoney } from "@/domain/rounding";
import { earliest, formatDay } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import { addCharge } from "@/server/books/charges";
import type { Tx } from "@/server/platform/db";
import type { UsageReport } from "@/server/platform/generated/client";
import { reportsByCycle } from "./confirm-reports";

/**
 * Whether Shopify has billed the meters of a report's cycle: at its end, or when the plan ended before that.
 */
export function isCycleBilled(
  { merchant, subscriptions }: Billing,
  { subscriptionId, cycleEnd }: UsageReport,
  now: Date,
): boolean {
  const endedAt = subscriptions.find(({ id }) => id === subscriptionId)?.endedAt;
  const grace = merchant.block === "uninstalled" ? REPORTING_GRACE_AFTER_UNINSTALL_MS : 0;
  return (endedAt ? endedAt.getTime() + grace : cycleEnd.getTime()) <= now.getTime() || cycleEnd <= now;
}

/**
 * Returns the price of a quantity under the tiers of a subscription's meter, or null if there is no such
 * meter.
 */
export function priceOnMeter(
  { subscriptions }: Billing,
  { subscriptionId, meter }: Pick<UsageReport, "subscriptionId" | "meter">,
  quantity: Big,
): Money | null {
  const contract = subscriptions.find(({ id }) => id === subscriptionId)?.contract;
  const priced = contract?.meters.find(({ handle }) => handle === meter);
  return contract && priced ? roundToMoney(costOfUnits(priced, quantity), contract.currency) : null;
}

/**
 * Stores an estimated charge for each billed cycle of a usage meter. Shopify lists no such charge, so the
 * amount is worked out from Tallyhouse's reports until its sale arrives.
 */
export async function saveMeteredCharges(tx: Tx, billing: Billing, now: Date): Promise<void> {
  if (!billing.subscriptions.some(({ contract }) => contract)) return;
  const merchantId = billing.merchant.id;
  const known = await tx.charge.findMany({ where: { merchantId, kind: "metered" } });
  for (const reports of await reportsByCycle(tx, { merchantId, meter: { not: FEE_METER } })) {
    const [report] = reports;
    if (
      !report ||
      !isCycleBilled(billing, report, now) ||
      reports.some(({ status }) => status === "unconfirmed")
    )
      continue;
    const { subscriptionId, meter, cycleEnd } = report;
    const name = `Metered usage, ${meter}, cycle to ${formatDay(cycleEnd)}`;
    const price = priceOnMeter(billing, report, totalQuantity(reports));
    const endedAt = billing.subscriptions.find(({ id }) => id === subscriptionId)?.endedAt ?? null;
    const createdAt = earliest([cycleEnd, endedAt]) ?? now;
    // While a report was unconfirmed, the sale may have arrived first and created a charge of its own.
    const isKnown = known.some((each) =>
      each.shopifyId
        ? each.createdAt >= createdAt
        : each.subscriptionId === subscriptionId && each.name === name,
    );
    if (!price || price.minor <= 0n || isKnown) continue;
    await addCharge(tx, {
      merchantId,
      subscriptionId,
      name,
      kind: "metered",
      status: "active",
      amount: price.minor,
      currency: price.currency,
      isEstimate: true,
      isOurs: false,
      test: false,
      createdAt,
    });
  }
}
