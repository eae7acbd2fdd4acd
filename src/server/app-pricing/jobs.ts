import { Refusal } from "@/domain/errors";
import { settleArrears } from "@/server/invoices/settle-arrears";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { defineJob } from "@/server/platform/queue";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";
import { reportUsageToShopify } from "./report-usage";

/** Shopify sends no webhook for App Pricing. */
export const pollContractJob = defineJob({
  name: "app_pricing_poll",
  input: ofMerchant,
  async run(ctx, { merchantId }) {
    if (await syncMerchant(ctx, merchantId)) return;
    if (await reportUsageToShopify(ctx, merchantId)) await syncMerchant(ctx, merchantId);
  },
});

/** Shopify takes events for 24 hours after an uninstall, which is the last chance to bill anything. */
export const lastReportJob = defineJob({
  name: "app_pricing_last_report",
  input: ofMerchant,
  async run(ctx, { merchantId }) {
    await reportUsageToShopify(ctx, merchantId);
    // A report that fails is an operation, which has its own follow-up.
    await settleArrears(ctx, merchantId).catch((error: unknown) =>
      error instanceof Refusal ? undefined : Promise.reject(error),
    );
  },
});
