import { lockBilling } from "@/server/accounts/merchants";
import { addTransactions } from "@/server/books/charges";
import { partnerFor } from "@/server/gateway/clients";
import { type Context, withShopifyActor } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { readTransactions, type ShopifyTransaction } from "@/shopify/partner/transactions";
import { applyNewTransactions } from "./match-transactions";

/**
 * Stores the transactions that are new, and matches them. `merchantId` is null for transactions that name no
 * shop.
 */
export async function storeTransactions(
  caller: Context,
  merchantId: string | null,
  reported: readonly ShopifyTransaction[],
): Promise<void> {
  if (reported.length === 0) return;
  const ctx = withShopifyActor(caller);
  await ctx.db.$transaction(async (tx) => {
    const data = reported.map(({ shop: _shop, ...transaction }) => ({ ...transaction, merchantId }));
    const billing = merchantId && (await lockBilling(tx, merchantId));
    await addTransactions(tx, data, async () => {
      await markFiguresStale(tx, [merchantId]);
      if (billing) await applyNewTransactions(tx, ctx, billing);
    });
  }, LONG_TRANSACTION);
}

/** Reads and stores all of one shop's Partner transactions, which takes one call for each hundred. */
export async function syncTransactionsOf(
  ctx: Context,
  { id, domain }: { id: string; domain: string },
): Promise<void> {
  await storeTransactions(ctx, id, await readTransactions(partnerFor(ctx), { myshopifyDomain: domain }));
}
