// Writes to the one row of `Installation`, which holds the settings, counters and cursors of all features.

import type { Prisma } from "@/server/platform/generated/client";
import type { Tx } from "./db";

type InstallationState = Pick<
  Prisma.InstallationUncheckedUpdateManyInput,
  | "alerted"
  | "creditLimits"
  | "demoDaysAhead"
  | "hasEventsQuery"
  | "invoiceSettings"
  | "monthlyFigures"
  | "partnerProblem"
  | "paymentsCursor"
  | "paymentsProblem"
  | "requiresSecondFactor"
  | "trialPlanId"
  | "usesAppPricing"
>;

/** Saves settings or status fields. The keys, the document numbers and the marks in time cannot be set this way. */
export async function saveInstallationState(db: Tx, data: InstallationState): Promise<void> {
  await db.installation.updateMany({ data });
}

/** Takes the next number of a document. The row stays locked until the commit, so a rollback leaves no gap. */
export async function takeDocumentNumber(
  tx: Tx,
  counter: "lastInvoiceNumber" | "lastCreditNoteNumber",
): Promise<number> {
  return (await tx.installation.update({ where: { id: 1 }, data: { [counter]: { increment: 1 } } }))[counter];
}

/** Moves a stored time forward to `to`, if it is unset or earlier than `ifBefore`. */
export async function advanceTimeMark(
  db: Tx,
  mark: "transactionsThrough" | "eventsThrough" | "lastBadSignatureAt",
  to: Date,
  ifBefore = to,
): Promise<void> {
  await db.installation.updateMany({
    where: { OR: [{ [mark]: null }, { [mark]: { lt: ifBefore } }] },
    data: { [mark]: to },
  });
}

/** Records that a worker is running, and returns when one last did. Returns null if another worker got there first. */
export async function recordHeartbeat(tx: Tx, now: Date): Promise<Date | null> {
  const { workerSeenAt } = await tx.installation.findFirstOrThrow({ select: { workerSeenAt: true } });
  const { count } = await tx.installation.updateMany({
    where: { workerSeenAt },
    data: { workerSeenAt: now },
  });
  return count ? workerSeenAt : null;
}
