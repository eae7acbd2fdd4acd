import { sumOf } from "@/domain/collections";
import { UNPAID_AFTER_DAYS } from "@/domain/reconciliation";
import { addDays } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction, UsageReport } from "@/server/platform/generated/client";
import { confirmReports, reportsByCycle } from "./confirm-reports";
import { isCycleBilled } from "./metered-charges";

/** The unpaid charges of one meter in one cycle, which a single sale would pay. */
interface UnpaidCycle {
  charges: Charge[];
  total: bigint;
  /** The cycle's reports on the fee meter. Empty for a usage meter, whose cycle has one estimated charge. */
  reports: UsageReport[];
  inDoubt: UsageReport[];
}

const isUnconfirmed = ({ status }: UsageReport): boolean => status === "unconfirmed";

async function unpaidCycles(tx: Tx, merchantId: string, before: Date): Promise<UnpaidCycle[]> {
  const unpaid = await tx.charge.findMany({
    where: { merchantId, kind: { in: ["event", "metered"] }, saleId: null, createdAt: { lte: before } },
    orderBy: { number: "asc" },
  });
  const cycleOf = (charges: Charge[], reports: UsageReport[]): UnpaidCycle => ({
    charges,
    reports,
    total: sumOf(charges, ({ amount }) => amount),
    inDoubt: reports.filter(isUnconfirmed),
  });
  const fees = await reportsByCycle(tx, { chargeId: { in: unpaid.map(({ id }) => id) } });
  // An unconfirmed report may or may not be part of its cycle's sale, so each cycle is tried both with and
  // without such reports.
  const reportSets = [
    ...fees,
    ...fees.map((reports) => reports.filter((report) => !isUnconfirmed(report))),
  ].filter((reports) => reports.length > 0);
  return [
    ...reportSets.map((reports) =>
      cycleOf(
        unpaid.filter(({ id }) => reports.some(({ chargeId }) => chargeId === id)),
        reports,
      ),
    ),
    ...unpaid.filter(({ kind }) => kind === "metered").map((charge) => cycleOf([charge], [])),
  ];
}

/**
 * Returns the charges that an App Pricing usage sale paid, and confirms their reports. Shopify bills all that
 * a cycle put on a meter as one charge, under an id that Tallyhouse never sees. So the sale is matched to the
 * cycle with the same total, or else to the billed cycle with the nearest total that no other sale matches.
 */
export async function findChargesForMeterSale(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  { gross, createdAt }: PartnerTransaction,
): Promise<Charge[]> {
  const merchantId = billing.merchant.id;
  const sales = await tx.partnerTransaction.findMany({
    where: { merchantId, kind: "usage_sale", standing: "open" },
  });
  const couldBe = ({ total, reports, inDoubt }: UnpaidCycle) =>
    total === gross
      ? // A much later cycle may come to the same total as a report that was lost.
        inDoubt.every(({ cycleEnd }) => createdAt < addDays(cycleEnd, UNPAID_AFTER_DAYS))
      : inDoubt.length === 0 &&
        sales.every((sale) => sale.gross !== total) &&
        reports.every((report) => isCycleBilled(billing, report, createdAt));
  const gapOf = ({ total }: UnpaidCycle) => Math.abs(Number(total - gross));
  const [nearest] = (await unpaidCycles(tx, merchantId, createdAt))
    .filter(couldBe)
    .sort((a, b) => gapOf(a) - gapOf(b) || a.inDoubt.length - b.inDoubt.length);
  await confirmReports(tx, ctx, nearest?.inDoubt ?? []);
  return nearest?.charges ?? [];
}
