// The queue of merchants whose report figures must be recalculated. A database trigger on the audit log also
// adds merchants to the queue.

import type { Tx } from "./db";

/**
 * Queues merchants for recalculation, after a change that writes no audit entry about them. A null id stands
 * for the money that is tied to no merchant.
 */
export async function markFiguresStale(
  tx: Tx,
  merchantIds: (string | null)[],
  dueAt = new Date(0),
): Promise<void> {
  await tx.staleFigures.createMany({ data: merchantIds.map((merchantId) => ({ merchantId, dueAt })) });
}

/** Takes the merchant who has been due longest off the queue. Returns null if nobody is due. */
export async function takeStaleMerchant(tx: Tx, now: Date): Promise<{ merchantId: string | null } | null> {
  const next = await tx.staleFigures.findFirst({ where: { dueAt: { lte: now } }, orderBy: { dueAt: "asc" } });
  if (next) await tx.staleFigures.deleteMany({ where: { merchantId: next.merchantId } });
  return next;
}
