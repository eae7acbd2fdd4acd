import type { Billing } from "@/server/accounts/merchants";
import { updateCollection } from "@/server/books/invoices";
import { matchAdjustment } from "@/server/books/refunds";
import { saveMeteredCharges } from "@/server/channels/pricing-contracts";
import { matchCreditTransaction } from "@/server/channels/shopify-credits";
import { settleFoundOperations } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { matchSale } from "./match-sale";

/**
 * Ties each new transaction to the charge or the credit note that it settles. Call it under the merchant's
 * lock.
 */
export async function matchTransactions(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  await saveMeteredCharges(tx, billing, ctx.clock.now());
  const open = await tx.partnerTransaction.findMany({
    where: { merchantId: billing.merchant.id, standing: "open" },
    orderBy: [{ createdAt: "asc" }, { id: "asc" }],
  });
  for (const transaction of open) {
    const match =
      transaction.kind === "adjustment"
        ? matchAdjustment
        : transaction.kind === "credit"
          ? matchCreditTransaction
          : matchSale;
    await match(tx, ctx, billing, transaction);
  }
}

/**
 * Matches new transactions, and updates the operations and invoices that they affect. It is for use outside a
 * sync, which takes the same steps itself.
 */
export async function applyNewTransactions(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  await matchTransactions(tx, ctx, billing);
  await settleFoundOperations(tx, ctx, billing.merchant.id);
  await updateCollection(tx, ctx, billing);
}
