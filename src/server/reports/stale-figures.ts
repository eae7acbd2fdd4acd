import type { Tx } from "@/server/platform/db";

/** For a change that writes no ledger entry about the merchant. Any entry does this by a trigger. */
export async function markFiguresStale(
  tx: Tx,
  merchantIds: (string | null)[],
  dueAt = new Date(0),
): Promise<void> {
  await tx.staleFigures.createMany({ data: merchantIds.map((merchantId) => ({ merchantId, dueAt })) });
}
