import { DAY_MS } from "@/domain/time";
import { payoutDocument, post } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import type { Merchant, PartnerTransaction, PayoutRow } from "@/server/platform/generated/client";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { bareId } from "@/shopify/ids";

/**
 * Links each of a merchant's payout rows to its Partner transaction, and returns all the rows, matched or
 * not. Call it under the merchant's lock.
 */
export async function matchPayouts(
  tx: Tx,
  { id: merchantId, domain }: Merchant,
  transactions: readonly PartnerTransaction[],
): Promise<PayoutRow[]> {
  const rows = await tx.payoutRow.findMany({
    where: { shop: domain },
    orderBy: [{ chargedAt: "asc" }, { id: "asc" }],
  });
  const taken = new Set(rows.map(({ transactionId }) => transactionId));
  const fits = (row: PayoutRow, { id, kind, shopifyChargeId }: PartnerTransaction) =>
    !taken.has(id) &&
    kind === row.kind &&
    (!row.shopifyChargeId || !shopifyChargeId || row.shopifyChargeId === bareId(shopifyChargeId));
  const gap = (row: PayoutRow, { createdAt }: PartnerTransaction) =>
    Math.abs(row.chargedAt.getTime() - createdAt.getTime());
  // Every renewal of a subscription has the same charge id, so the most certain pairs are matched first.
  const passes: ((row: PayoutRow, each: PartnerTransaction) => boolean)[] = [
    (row, each) => row.sale === each.gross && gap(row, each) < DAY_MS,
    (row, each) => gap(row, each) < DAY_MS,
    (row, each) => row.sale === each.gross && gap(row, each) < 60 * DAY_MS,
  ];
  for (const isSure of passes) {
    for (const row of rows.filter(({ transactionId }) => !transactionId)) {
      const [nearest] = transactions
        .filter((each) => fits(row, each) && isSure(row, each))
        .sort((a, b) => gap(row, a) - gap(row, b));
      if (!nearest) continue;
      const wasUnassigned = !row.merchantId;
      taken.add(nearest.id);
      Object.assign(
        row,
        await tx.payoutRow.update({ where: { id: row.id }, data: { merchantId, transactionId: nearest.id } }),
      );
      if (!wasUnassigned) continue;
      await post(tx, [payoutDocument(row)]);
      await markFiguresStale(tx, [null, merchantId]);
    }
  }
  return rows;
}
