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

/** Saves settings or status fields. The root key, document numbers and time marks cannot be set this way. */
export async function saveInstallationState(db: Tx, data: InstallationState): Promise<void> {
  await db.installation.updateMany({ data });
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

/**
 * Records that a worker is running, and returns the time of the previous heartbeat. Returns null if there was
 * none, or if another worker has just recorded a heartbeat.
 */
export async function recordHeartbeat(tx: Tx, now: Date): Promise<Date | null> {
  const { workerSeenAt } = await tx.installation.findFirstOrThrow({ select: { workerSeenAt: true } });
  const { count } = await tx.installation.updateMany({
    where: { workerSeenAt },
    data: { workerSeenAt: now },
  });
  return count ? workerSeenAt : null;
}
