import { rm } from "node:fs/promises";
import { ROLES, type Role } from "@/domain/permissions";
import { inviteStaff } from "@/server/office/staff";
import { closeConnections, openConnections } from "@/server/platform/connections";
import { actorFor, type Services, SYSTEM_ACTOR } from "@/server/platform/context";
import type { RunnableJob } from "@/server/platform/queue";
import { sandboxFolder } from "./sandbox";
import { Stage } from "./stage";
import { writeStories } from "./stories";

export const demoEmail = (role: Role): string => `${role}@demo.example`;

export async function isDemoSeeded({ db }: Services): Promise<boolean> {
  return (await db.installation.count({ where: { demoSeededAt: { not: null } } })) > 0;
}

/** Deletes the partial demo that an interrupted first start left behind. Nobody has seen that data. */
async function clearUnfinishedDemo({ db }: Services): Promise<void> {
  await db.installation.findFirstOrThrow({ where: { mode: "demo", demoSeededAt: null } });
  const setAppendOnly = (state: "ENABLE" | "DISABLE") =>
    ["LedgerEntry", "Posting", "PostingLine", "FeeEntry"].map((table) =>
      db.$executeRawUnsafe(`ALTER TABLE "${table}" ${state} TRIGGER append_only`),
    );
  await db.$transaction([
    ...setAppendOnly("DISABLE"),
    db.$executeRaw`TRUNCATE "Merchant", "AddOn", "SellingPlan", "Bundle", "DiscountCode", "ExchangeRate", "Order", "OrderCopy", "OrderRefund", "Webhook", "UsageEvent", "Delivery",
      "Freeze", "NeededRate", "PartnerEvent", "UsageReport", "PayoutImport", "PayoutRow", "ReconciliationRun", "Figure", "DayTotal", "StaleFigures",
      "Posting", "LedgerIssue" CASCADE`,
    db.installation.updateMany({
      data: {
        lastInvoiceNumber: 0,
        lastCreditNoteNumber: 0,
        transactionsThrough: null,
        eventsThrough: null,
        paymentsCursor: null,
      },
    }),
    db.plan.deleteMany(),
    db.$executeRaw`DELETE FROM graphile_worker._private_jobs`,
    ...setAppendOnly("ENABLE"),
  ]);
}

export async function seedDemo(
  services: Services,
  tasks: readonly RunnableJob[],
  stopping?: AbortSignal,
): Promise<void> {
  const { db, clock } = services;
  if (await db.plan.count()) await clearUnfinishedDemo(services);
  await rm(sandboxFolder(services), { recursive: true, force: true });

  // These connections do not wait for commits to reach the disk. That is safe, because a demo that a crash
  // interrupts is made again, and the last commit below flushes all the earlier ones.
  const hasty = { ...services, ...openConnections(services.pool.options.connectionString ?? "", false) };
  const stage = await Stage.open(hasty, tasks);
  stage.on(381, "admin", async (ctx) => {
    for (const role of ROLES) {
      const account = { role, email: demoEmail(role), name: `Demo ${role}` };
      const { id } =
        (await db.staff.findUnique({ where: { email: account.email } })) ??
        (await inviteStaff({ ...ctx, actor: SYSTEM_ACTOR }, account));
      stage.actors.set(role, actorFor({ id, name: account.name }));
    }
  });
  writeStories(stage);
  await stage.play(stopping).finally(() => closeConnections(hasty));
  await db.$executeRaw`ANALYZE`;
  await db.installation.updateMany({ data: { demoSeededAt: clock.now() } });
}
