import { isTransientFailure } from "@/domain/connection";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { agreementAt } from "@/domain/merchants/agreement";
import { merchantStatus } from "@/domain/merchants/merchant";
import type { Money } from "@/domain/money";
import { monthlyRecurringRevenue } from "@/domain/reports/recurring-revenue";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { formatDay } from "@/domain/time";
import {
  type Billing,
  continuingSubscription,
  describeAgreement,
  loadBilling,
  lockBilling,
  openOffer,
} from "@/server/accounts/merchants";
import { markUninstalled } from "@/server/channels/installs";
import { findMissedUninstall } from "@/server/channels/partner";
import { type BeforeCommitCheck, syncMerchant } from "@/server/channels/sync";
import { audit } from "@/server/platform/audit-log";
import { type Context, withShopifyActor } from "@/server/platform/context";
import { commitUnlessNull, type Tx } from "@/server/platform/db";
import type { ReconciliationRun, RunItem } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { raiseFindings } from "./raise-findings";
import { loadReconciliationData, type ShopifyDataCoverage } from "./reconciliation-data";

type Outcome = Pick<RunItem, "status" | "findings" | "problem"> & {
  change: { before: LabelledValues; after: LabelledValues } | null;
};

/** Describes the part of a merchant's state that is a copy of Shopify's, which a run may repair. */
function describeSyncedState(billing: Billing, now: Date): LabelledValues {
  const { merchant, subscriptions } = billing;
  const agreement = agreementAt(merchant.agreements, now);
  const running = continuingSubscription(billing);
  return {
    Status: merchantStatus(merchant, now).replace("_", " "),
    ...(agreement && describeAgreement(agreement)),
    "Renews as": running?.name ?? "None",
    "Period ends": running?.periodEnd ? formatDay(running.periodEnd) : "None",
    "Active subscriptions": String(subscriptions.filter(isLive).length),
    "Open offer": openOffer(billing, now)?.name ?? "None",
  };
}

/** Returns true if the sync ends the merchant's subscription, or lowers its monthly list price. */
function losesRevenue(before: Billing, after: Billing): boolean {
  const [was, is] = [continuingSubscription(before), continuingSubscription(after)];
  if (!was || !is) return Boolean(was);
  const [listed, lower] = [was, is].map(({ terms }) =>
    monthlyRecurringRevenue({ terms, discount: null }),
  ) as [Money, Money];
  return listed.currency === lower.currency && lower.minor < listed.minor;
}

const saveOutcome = (db: Tx, runId: string, merchantId: string, { change, ...outcome }: Outcome) =>
  db.runItem.update({
    where: { runId_merchantId: { runId, merchantId } },
    data: { ...outcome, change: change ?? Prisma.DbNull },
  });

/**
 * Syncs one merchant, raises their findings, and stores the outcome. A dry run does the same work in the same
 * single transaction, and then rolls it back. So does a real run whose repair is held.
 */
export async function reconcileMerchant(
  ctx: Context,
  run: ReconciliationRun,
  coverage: ShopifyDataCoverage,
  merchantId: string,
): Promise<void> {
  const { db, clock } = ctx;
  let unsaved: Outcome | undefined;
  const check: BeforeCommitCheck = async (tx, { before, after, cancels, fault }) => {
    const now = clock.now();
    const change = changedValues(describeSyncedState(before, now), {
      ...describeSyncedState(after, now),
      ...(cancels.length > 0 && { "Cancelled at Shopify": cancels.join(", ") }),
    });
    const isHeld = !run.mayCancel && (cancels.length > 0 || losesRevenue(before, after));
    if (change)
      await audit(tx, ctx, {
        kind: "reconciliation.repaired",
        summary: "Brought into line with Shopify",
        merchantId,
        subjectId: run.id,
        ...change,
      });
    // Leave the findings alone after a temporary fault. The fault would clear the finding about a dead token,
    // and the next run would raise it again.
    const findings =
      fault && isTransientFailure(fault.state)
        ? []
        : await raiseFindings(tx, ctx, await loadReconciliationData(tx, after, coverage, now));
    const status = isHeld ? "held" : change ? "repaired" : fault ? "unreachable" : "unchanged";
    const outcome = { status, change, findings, problem: fault?.message ?? null } as const;
    if (run.isDry || isHeld) unsaved = outcome;
    else await saveOutcome(tx, run.id, merchantId, outcome);
    return !unsaved;
  };
  const install = await db.install.findUnique({ where: { merchantId }, select: { state: true } });
  const uninstalledAt = await findMissedUninstall(db, merchantId);
  const changeAndCheck = (change: (tx: Tx) => Promise<unknown>) =>
    commitUnlessNull(db, async (tx) => {
      const before = await lockBilling(tx, merchantId);
      await change(tx);
      const after = await loadBilling(tx, merchantId);
      return (await check(tx, { before, after, cancels: [], fault: null })) ? after : null;
    });
  if (uninstalledAt)
    await changeAndCheck((tx) => markUninstalled(tx, withShopifyActor(ctx), merchantId, uninstalledAt));
  else if (install && install.state !== "uninstalled") await syncMerchant(ctx, merchantId, check);
  else await changeAndCheck(async () => {});
  if (unsaved) await saveOutcome(db, run.id, merchantId, unsaved);
}
