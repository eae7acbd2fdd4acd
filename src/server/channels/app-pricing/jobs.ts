import { FINAL_REPORT_LEAD_MS } from "@/domain/app-pricing/contract";
import { Refusal } from "@/domain/errors";
import { continuingSubscription, loadBilling, merchantIdInput } from "@/server/accounts/merchants";
import { settleArrears } from "@/server/books/invoices";
import { isParked } from "@/server/books/ledger";
import { contractPollDue, syncMerchant } from "@/server/channels/sync";
import { isUndoingImport } from "@/server/metering/imports";
import type { Context } from "@/server/platform/context";
import { defineJob, handleJob } from "@/server/platform/queue";
import { reportUsageToShopify } from "./report-usage";

/**
 * Charges the arrears while Shopify still accepts usage reports. Any `Refusal` is ignored, because a usage
 * report that failed is followed up through its stored operation. While an import is being undone or the
 * merchant is parked, the settlement is refused before anything is stored, so the job fails and is tried again.
 */
async function settleLastFees(ctx: Context, merchantId: string): Promise<void> {
  const isBlocked = async () => (await isUndoingImport(ctx.db, merchantId)) || isParked(ctx.db, merchantId);
  const wasBlocked = await isBlocked();
  await settleArrears(ctx, merchantId).catch(async (error: unknown) => {
    if (!(error instanceof Refusal) || wasBlocked || (await isBlocked())) throw error;
  });
}

/**
 * Syncs a shop on App Pricing and reports its usage, and settles its arrears if the contract is about to end.
 * The shop must be polled because Shopify sends no webhook for App Pricing.
 */
export const pollContractJob = handleJob(contractPollDue, {
  async run(ctx, { merchantId }) {
    if (await syncMerchant(ctx, merchantId)) return;
    if (await reportUsageToShopify(ctx, merchantId)) await syncMerchant(ctx, merchantId);
    const contract = continuingSubscription(await loadBilling(ctx.db, merchantId))?.contract;
    if (
      contract?.endsWithCycle &&
      Date.parse(contract.endsAt) - ctx.clock.now().getTime() <= FINAL_REPORT_LEAD_MS
    )
      await settleLastFees(ctx, merchantId);
  },
});

/**
 * Reports the last usage and fees of a shop that has uninstalled the app. Shopify accepts reports for 24
 * hours after an uninstall, which is the last chance to bill anything.
 */
export const reportAfterUninstallJob = defineJob({
  name: "app_pricing_last_report",
  input: merchantIdInput,
  async run(ctx, { merchantId }) {
    await reportUsageToShopify(ctx, merchantId);
    await settleLastFees(ctx, merchantId);
  },
});
