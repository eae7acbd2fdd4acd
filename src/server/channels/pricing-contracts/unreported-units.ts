import Big from "big.js";
import { FEE_METER, totalQuantity } from "@/domain/app-pricing/contract";
import { meteredAgreementAt } from "@/domain/invoices/overage-lines";
import { accountOf, type Billing, type StoredAgreement } from "@/server/accounts/merchants";
import { loadUsage } from "@/server/metering/usage";
import type { Tx } from "@/server/platform/db";

export interface UnreportedUnits {
  meter: string;
  /** The last subscription in an unbroken run of subscriptions that had this meter. */
  subscriptionId: string;
  /** The units used minus the units reported, over that run. */
  quantity: Big;
}

/**
 * Groups the agreements that have a meter into runs without gaps. Unreported units carry over from plan to
 * plan within a run, but not across a gap, where a later plan would price them wrongly.
 */
function runsOf(agreements: readonly StoredAgreement[], meter: string): StoredAgreement[][] {
  const runs: StoredAgreement[][] = [];
  for (const agreement of agreements.filter(({ shopifyMeters }) => shopifyMeters?.includes(meter))) {
    const run = runs.at(-1);
    if (run?.at(-1)?.endsAt?.getTime() === agreement.effectiveFrom.getTime()) run.push(agreement);
    else runs.push([agreement]);
  }
  return runs;
}

/** Returns the units that are still to be reported on each of the merchant's usage meters. */
export async function loadUnreportedUnits(
  tx: Tx,
  { merchant }: Billing,
  now: Date,
): Promise<UnreportedUnits[]> {
  const { id: merchantId, agreements } = merchant;
  const account = accountOf(merchant);
  const start = agreements.find(({ shopifyMeters }) => shopifyMeters?.length)?.effectiveFrom;
  if (!account || !start) return [];
  const usage = await loadUsage(tx, merchantId, account, { start, end: new Date(now.getTime() + 1) });
  const reports = await tx.usageReport.findMany({
    where: { merchantId, status: { in: ["unconfirmed", "confirmed"] } },
  });
  const meters = new Set(agreements.flatMap(({ shopifyMeters }) => shopifyMeters ?? []));
  meters.delete(FEE_METER);
  return [...meters].flatMap((meter) =>
    runsOf(agreements, meter).map((run) => {
      const used = usage.filter(
        (slice) =>
          slice.meter === meter && run.some((each) => each === meteredAgreementAt(account, slice.from)),
      );
      const reported = reports.filter(
        (report) =>
          report.meter === meter && run.some((each) => each.subscriptionId === report.subscriptionId),
      );
      const quantity = new Big(used.reduce((total, slice) => total + slice.quantity, 0)).minus(
        totalQuantity(reported),
      );
      return { meter, quantity, subscriptionId: run.at(-1)?.subscriptionId ?? "" };
    }),
  );
}
