// The demo's usage and invoices. Every figure is made up.

import { periodByIndex, periodIndexAt } from "@/domain/periods";
import { addDays } from "@/domain/time";
import { accountOf, loadMerchant } from "@/server/accounts/merchants";
import { saveInvoiceSettings } from "@/server/books/documents";
import { approveInvoices, closePeriodsJob, collectInvoices, holdInvoice } from "@/server/books/invoices";
import { syncMerchant } from "@/server/channels/sync";
import { recordUsage } from "@/server/metering/usage";
import { playShop } from "@/server/office/sandbox";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Random } from "./random";
import type { Stage } from "./stage";

const INVOICED_DAYS = 65;
const REVIEWED_AFTER_DAYS = 14;

/** Most shops get only their last two periods invoiced, so that the first start stays quick. */
export async function invoiceRecentPeriodsOnly({ db }: Context, stage: Stage, id: string): Promise<void> {
  const calendar = accountOf(await loadMerchant(db, id))?.calendar;
  if (!calendar) return;
  const index = periodIndexAt(calendar, stage.midnight(INVOICED_DAYS));
  if (index >= 0)
    await db.merchant.update({ where: { id }, data: { invoicesFrom: periodByIndex(calendar, index).start } });
}

/** Reports one usage event every third day. The usage grows to about `perPeriod` units a period. */
export async function reportUsage(
  ctx: Context,
  merchant: string,
  random: Random,
  days: number,
  perPeriod: number,
): Promise<void> {
  const events = Array.from({ length: Math.ceil(days / 3) }, (_, step) => {
    const occurredAt = addDays(ctx.clock.now(), -3 * step).toISOString();
    const quantity = Math.ceil((perPeriod / 10) * (1 - step / 250) * (0.6 + 0.8 * random.fraction()));
    return {
      key: `made-up-${occurredAt.slice(0, 10)}`,
      merchant,
      meter: "generations",
      quantity,
      occurredAt,
    };
  });
  await recordUsage(ctx, events);
}

/**
 * Approves and collects a merchant's older invoices, as finance would. The newest drafts are left to review.
 */
export async function reviewInvoices(ctx: Context, merchantId: string): Promise<void> {
  const system = { ...ctx, actor: SYSTEM_ACTOR };
  await closePeriodsJob.execute(system, { input: { merchantId } }, 1);
  const where = {
    merchantId,
    status: "draft",
    amount: { not: null },
    periodEnd: { lt: addDays(ctx.clock.now(), -REVIEWED_AFTER_DAYS) },
  } as const;
  const invoices = await ctx.db.invoice.findMany({ where, select: { id: true, fingerprint: true } });
  if (invoices.length === 0) return;
  await approveInvoices(ctx, { invoices });
  await syncMerchant(system, merchantId);
  await collectInvoices(system, merchantId, ({ invoice }) => !invoice.obstacle);
}

async function reviewTheRest(ctx: Context, stage: Stage): Promise<void> {
  const quiet = await ctx.db.merchant.findMany({ where: { orderCount: 0, billingStartsAt: { not: null } } });
  for (const { id } of quiet) await reviewInvoices(ctx, id);
  // The merchants on annual plans approve all but one of their one-time charges.
  const awaiting = await ctx.db.charge.findMany({
    where: { status: "pending", kind: "one_time", invoiceId: { not: null } },
    include: { merchant: true },
    orderBy: { number: "asc" },
    skip: 1,
  });
  for (const { merchant } of awaiting) await playShop(ctx, merchant.domain, { action: "approve" });
  await stage.runJobs();
}

export function invoiceCases(stage: Stage): void {
  const company = {
    name: "Made-up Apps Ltd",
    address: "1 Example Street\nSampletown",
    taxId: "MADE-UP-0001",
    email: "billing@demo.example",
  };
  const payment = {
    days: 14,
    instructions: "Bank transfer to Made-up Apps Ltd\nMade-up Bank, account 0000 0000",
  };
  stage.on(380, "finance", (ctx) => saveInvoiceSettings(ctx, { company, payment, autoApproveBelow: [] }));
  stage.on(1, "finance", async (ctx) => {
    await reviewTheRest(ctx, stage);
    const draft = await ctx.db.invoice.findFirst({
      where: { status: "draft", amount: { gt: 0 } },
      orderBy: { merchant: { name: "desc" } },
    });
    if (draft)
      await holdInvoice(ctx, {
        id: draft.id,
        reason: "The merchant disputes two referrals. Waiting for their reply.",
      });
  });
}
