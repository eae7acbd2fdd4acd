import { isPassing } from "@/domain/connection";
import type { Facts } from "@/domain/facts";
import { difference } from "@/domain/facts";
import { merchantStatus } from "@/domain/merchant";
import type { Money } from "@/domain/money";
import { agreementAt } from "@/domain/plans/agreement";
import { monthlyValue } from "@/domain/reports/recurring-revenue";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { formatDay } from "@/domain/time";
import { markUninstalled } from "@/server/installs/note-uninstall";
import { missedUninstall } from "@/server/partner/follow-events";
import type { Context } from "@/server/platform/context";
import { asShopify } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { keepingIf } from "@/server/platform/db";
import type { ReconciliationRun, RunItem } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { record } from "@/server/platform/ledger";
import { describeAgreement } from "@/server/subscriptions/follow-subscriptions";
import type { Billing } from "@/server/subscriptions/load-billing";
import { continuing, loadBilling, lockBilling, openOffer } from "@/server/subscriptions/load-billing";
import type { Vet } from "@/server/subscriptions/sync-merchant";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";
import type { Coverage } from "./evidence";
import { loadEvidence } from "./evidence";
import { raiseFindings } from "./raise-findings";

type Outcome = Pick<RunItem, "status" | "findings" | "problem"> & {
  change: { before: Facts; after: Facts } | null;
};

/** What only copies Shopify, and so may be repaired. */
function stateOf(billing: Billing, now: Date): Facts {
  const { merchant, subscriptions } = billing;
  const agreement = agreementAt(merchant.agreements, now);
  const running = continuing(billing);
  return {
    Status: merchantStatus(merchant, now).replace("_", " "),
    ...(agreement && describeAgreement(agreement)),
    "Renews as": running?.name ?? "None",
    "Period ends": running?.periodEnd ? formatDay(running.periodEnd) : "None",
    "Active subscriptions": String(subscriptions.filter(isLive).length),
    "Open offer": openOffer(billing, now)?.name ?? "None",
  };
}

function losesRevenue(before: Billing, after: Billing): boolean {
  const [was, is] = [continuing(before), continuing(after)];
  if (!was || !is) return Boolean(was);
  const [listed, lower] = [was, is].map(({ terms }) => monthlyValue({ terms, discount: null })) as [
    Money,
    Money,
  ];
  return listed.currency === lower.currency && lower.minor < listed.minor;
}

const save = (db: Tx, runId: string, merchantId: string, { change, ...outcome }: Outcome) =>
  db.runItem.update({
    where: { runId_merchantId: { runId, merchantId } },
    data: { ...outcome, change: change ?? Prisma.DbNull },
  });

/** The dry run and the real one do the same work in one transaction. The dry one then rolls it back. */
export async function reconcileMerchant(
  ctx: Context,
  run: ReconciliationRun,
  coverage: Coverage,
  merchantId: string,
): Promise<void> {
  const { db, clock } = ctx;
  let unsaved: Outcome | undefined;
  const vet: Vet = async (tx, { before, after, cancels, fault }) => {
    const now = clock.now();
    const change = difference(stateOf(before, now), {
      ...stateOf(after, now),
      ...(cancels.length > 0 && { "Cancelled at Shopify": cancels.join(", ") }),
    });
    const isHeld = !run.mayCancel && (cancels.length > 0 || losesRevenue(before, after));
    if (change)
      await record(tx, ctx, {
        kind: "reconciliation.repaired",
        summary: "Brought into line with Shopify",
        merchantId,
        subjectId: run.id,
        ...change,
      });
    // A passing fault would clear a dead token's finding, only for the next run to raise it again.
    const findings =
      fault && isPassing(fault.state)
        ? []
        : await raiseFindings(tx, ctx, await loadEvidence(tx, after, coverage, now));
    const status = isHeld ? "held" : change ? "repaired" : fault ? "unreachable" : "unchanged";
    const outcome = { status, change, findings, problem: fault?.message ?? null } as const;
    if (run.isDry || isHeld) unsaved = outcome;
    else await save(tx, run.id, merchantId, outcome);
    return !unsaved;
  };
  const install = await db.install.findUnique({ where: { merchantId }, select: { state: true } });
  const uninstalledAt = await missedUninstall(db, merchantId);
  const vetted = (change: (tx: Tx) => Promise<unknown>) =>
    keepingIf(db, async (tx) => {
      const before = await lockBilling(tx, merchantId);
      await change(tx);
      return vet(tx, { before, after: await loadBilling(tx, merchantId), cancels: [], fault: null });
    });
  if (uninstalledAt) await vetted((tx) => markUninstalled(tx, asShopify(ctx), merchantId, uninstalledAt));
  else if (install && install.state !== "uninstalled") await syncMerchant(ctx, merchantId, vet);
  else await vetted(async () => {});
  if (unsaved) await save(db, run.id, merchantId, unsaved);
}
