import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { loadDocuments } from "./load-documents";
import { post } from "./post";

/**
 * Brings a merchant's postings into line with their documents, by adding reversals and postings. It repairs a
 * ledger that missed a change. It trusts the documents, so the operator must have checked them.
 */
export async function repostMerchant(ctx: Context, merchantId: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    await post(tx, await loadDocuments(tx, merchantId));
    await markFiguresStale(tx, [merchantId]);
    await audit(tx, ctx, {
      kind: "reconciliation.reposted",
      summary: "Posted the merchant's documents to the ledger again",
      merchantId,
    });
  }, LONG_TRANSACTION);
}
