import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { AWAITING_COLLECTION } from "@/domain/invoices/lifecycle";
import type { ReportEntry } from "@/domain/reports/measures";
import { mrrChangeTimes, mrrMovementsOf, trialReportEntries } from "@/domain/reports/recurring-revenue";
import { addDays, earliest } from "@/domain/time";
import { loadMerchant } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { invoicedAgreements } from "@/server/books/invoices";
import type { Services } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import type { Figure } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { toJson } from "@/server/platform/json";
import { sha256 } from "@/server/platform/keys";
import { lock, tryWithSessionLock } from "@/server/platform/locks";
import { defineJob, type Job } from "@/server/platform/queue";
import { markFiguresStale, takeStaleMerchant } from "@/server/platform/stale-figures";
import { loadMoneyEntries } from "./money-entries";

/**
 * Loads a merchant's report entries for recurring revenue and trials, and the next time at which their
 * figures will change merely because time has passed.
 */
async function loadPlanEntries(
  db: Tx,
  services: Services,
  merchantId: string,
  now: Date,
): Promise<{ facts: ReportEntry[]; nextChange: Date | null }> {
  const merchant = await loadMerchant(db, merchantId);
  const { trialEndsAt, createdAt } = merchant;
  const { policy } = channelOf(services, merchant);
  const history = {
    agreements: invoicedAgreements(policy, merchant),
    freezes: await db.freeze.findMany({ where: { merchantId } }),
  };
  // Count only trials that Tallyhouse saw. A shop that was brought in had its trial elsewhere, and a shop
  // whose terms were recorded by hand has no trial at Shopify.
  const hadTrial =
    trialEndsAt &&
    trialEndsAt > addDays(createdAt, 0.5) &&
    (!policy.needsSubscription || merchant.agreements.every(({ subscriptionId }) => subscriptionId));
  const unpaidInvoices = policy.takesPayments
    ? await db.invoice.findMany({
        where: { merchantId, status: { in: AWAITING_COLLECTION } },
        select: { dueAt: true },
      })
    : [];
  const facts = [
    ...mrrMovementsOf(history, now),
    ...(hadTrial ? trialReportEntries(history, trialEndsAt, now) : []),
  ];
  return {
    facts: facts.map((fact) => ({ ...fact, path: `/merchants/${merchantId}` })),
    nextChange: earliest(
      [...mrrChangeTimes(history), trialEndsAt, ...unpaidInvoices.map(({ dueAt }) => dueAt)].filter(
        (time) => time && time > now,
      ),
    ),
  };
}

function toFigures(merchantId: string | null, facts: readonly ReportEntry[]): Figure[] {
  const contentKey = ({ measure, at, amount, currency, label, path }: ReportEntry) =>
    [merchantId, measure, at.getTime(), amount, currency, label, path].join(" ");
  return [
    ...groupBy(
      facts.filter(({ amount }) => amount !== 0n),
      contentKey,
    ),
  ].flatMap(([key, equal]) =>
    equal.map((fact, count) => ({
      ...fact,
      merchantId,
      path: fact.path ?? null,
      id: sha256(`${key} ${count}`).slice(0, 32),
    })),
  );
}

/** Replaces a merchant's figures. Only the differences are written, and applied to the day totals. */
async function replaceFigures(tx: Tx, merchantId: string | null, figures: readonly Figure[]): Promise<void> {
  const owner = merchantId
    ? Prisma.sql`"merchantId" = ${merchantId}::uuid`
    : Prisma.sql`"merchantId" IS NULL`;
  await tx.$executeRaw`
    WITH wanted AS (SELECT * FROM json_populate_recordset(NULL::"Figure", ${toJson(figures)}::json)),
    gone AS (DELETE FROM "Figure" WHERE ${owner} AND id NOT IN (SELECT id FROM wanted) RETURNING *),
    added AS (INSERT INTO "Figure" SELECT * FROM wanted ON CONFLICT DO NOTHING RETURNING *)
    INSERT INTO "DayTotal" AS t (measure, currency, day, amount, figures)
    SELECT measure, currency, at::date, sum(sign * amount), sum(sign)
    FROM (SELECT *, 1 AS sign FROM added UNION ALL SELECT *, -1 FROM gone) AS moved GROUP BY 1, 2, 3
    ON CONFLICT (measure, currency, day) DO UPDATE SET amount = t.amount + excluded.amount, figures = t.figures + excluded.figures`;
}

/**
 * Refreshes the figures of one merchant who is marked as stale. Returns false if there is none. A change that
 * commits meanwhile adds its own mark, so no change is missed.
 */
async function refreshNext(tx: Tx, services: Services, now: Date): Promise<boolean> {
  await lock(tx, "figures");
  const next = await takeStaleMerchant(tx, now);
  if (!next) return false;
  const { merchantId } = next;

  const plan = merchantId ? await loadPlanEntries(tx, services, merchantId, now) : null;
  await replaceFigures(
    tx,
    merchantId,
    toFigures(merchantId, [...(plan?.facts ?? []), ...(await loadMoneyEntries(tx, merchantId, now))]),
  );
  if (plan?.nextChange) await markFiguresStale(tx, [merchantId], plan.nextChange);
  return true;
}

/** Refreshes stale figures. Returns false if it stopped because more than `maxMerchants` were stale. */
export async function refreshFigures(services: Services, maxMerchants: number): Promise<boolean> {
  const { db, clock } = services;
  for (let count = 0; count <= maxMerchants; count++)
    if (!(await db.$transaction((tx) => refreshNext(tx, services, clock.now()), LONG_TRANSACTION)))
      return true;
  return false;
}

export const figuresJob: Job<undefined> = defineJob({
  name: "reports_refresh",
  schedule: "* * * * *",
  input: z.undefined(),
  async run(ctx) {
    let isCurrent = true;
    // Skip the work if another of these jobs is running, because this job would only wait for that one.
    await tryWithSessionLock(ctx.pool, "figures job", async () => {
      isCurrent = await refreshFigures(ctx, 200);
    });
    if (!isCurrent) await figuresJob.enqueue(ctx.db, ctx, undefined);
  },
});
