import { noteMeteredCharges } from "@/server/app-pricing/metered-charges";
import { matchSale } from "@/server/charges/match-sale";
import { matchCredit } from "@/server/credits/follow-credits";
import { followCollection } from "@/server/invoices/follow-collection";
import { findAtShopify } from "@/server/operations/find-at-shopify";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { matchAdjustment } from "@/server/refunds/match-adjustment";
import type { Billing } from "@/server/subscriptions/load-billing";

/** Ties each new transaction to the charge or the credit note that it settles. Call it under the merchant's lock. */
export async function matchTransactions(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  await noteMeteredCharges(tx, billing, ctx.clock.now());
  const open = await tx.partnerTransaction.findMany({
    where: { merchantId: billing.merchant.id, standing: "open" },
    orderBy: [{ createdAt: "asc" }, { id: "asc" }],
  });
  for (const transaction of open) {
    const match =
      transaction.kind === "adjustment"
        ? matchAdjustment
        : transaction.kind === "credit"
          ? matchCredit
          : matchSale;
    await match(tx, ctx, billing, transaction);
  }
}

/** Outside a sync, which does the same as part of its own work. */
export async function settleByTransactions(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  await matchTransactions(tx, ctx, billing);
  await findAtShopify(tx, ctx, billing.merchant.id);
  await followCollection(tx, ctx, billing);
}
