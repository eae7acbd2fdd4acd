import { CONNECTION_STATES } from "@/domain/connection";
import { Refusal } from "@/domain/errors";
import { isSyncSuperseded, takeSyncNumber } from "@/server/accounts/connections";
import { notifyAppOfChange } from "@/server/accounts/entitlements";
import { type Billing, lockBilling } from "@/server/accounts/merchants";
import { sendOperation } from "@/server/gateway/operations";
import { type Context, withShopifyActor } from "@/server/platform/context";
import { commitUnlessNull, type Tx } from "@/server/platform/db";
import { ShopifyFault } from "@/shopify/errors";
import { applyShopFault, applyShopReport, type SyncResult } from "./apply-report";
import { readShop } from "./read-shop";

/**
 * Inspects what a sync is about to commit, and rolls it back by returning false. `cancels` describes the
 * cancellations that would then be sent to Shopify.
 */
export type BeforeCommitCheck = (
  tx: Tx,
  change: { before: Billing; after: Billing; cancels: string[]; fault: ShopifyFault | null },
) => Promise<boolean>;

/**
 * Reads a shop from Shopify and updates Tallyhouse's copy. No other function does so: webhooks, callbacks,
 * pages, the sweep and reconciliations all call this one. Returns the fault if Shopify could not be read.
 */
export async function syncMerchant(
  caller: Context,
  merchantId: string,
  check?: BeforeCommitCheck,
): Promise<ShopifyFault | null> {
  const ctx = withShopifyActor(caller);
  const syncNumber = await takeSyncNumber(ctx, merchantId);
  const report = await readShop(ctx, merchantId);
  const fault = report instanceof ShopifyFault ? report : null;

  const committed = await commitUnlessNull(ctx.db, async (tx) => {
    const before = await lockBilling(tx, merchantId);
    let result: SyncResult = { billing: before, cancellations: [], publication: null };
    if (!isSyncSuperseded(before, syncNumber)) {
      result = await (report instanceof ShopifyFault
        ? applyShopFault(tx, ctx, before, report)
        : applyShopReport(tx, ctx, before, report, syncNumber));
      await notifyAppOfChange(tx, ctx, result.billing.merchant);
    }
    const cancels = result.cancellations.map(({ summary }) => summary);
    return !check || (await check(tx, { before, after: result.billing, cancels, fault })) ? result : null;
  });
  if (!committed) return fault;

  const { cancellations, publication } = committed;
  for (const operation of cancellations) await sendOperation(ctx, operation);
  if (publication) await sendOperation(ctx, publication);
  // A second sync reads the effect of the cancellations. Each is stored only once, so the recursion ends.
  return cancellations.length > 0 ? syncMerchant(ctx, merchantId) : fault;
}

/** Returns the refusal for an action whose sync failed. */
export const refusalForFailedSync = ({ message, state }: ShopifyFault): Refusal =>
  new Refusal("shopify_unavailable", `${message} ${CONNECTION_STATES[state].advice}`);

/** Syncs before an action that must not run on old data, and refuses the action if Shopify cannot be read. */
export async function syncOrRefuse(ctx: Context, merchantId: string): Promise<void> {
  const fault = await syncMerchant(ctx, merchantId);
  if (fault) throw refusalForFailedSync(fault);
}
