// The demo's App Pricing merchants, its drift and its payouts. Every name and figure is made up.

import { Readable } from "node:stream";
import { pollContractJob } from "@/server/channels/app-pricing";
import { setBillingMode } from "@/server/channels/pricing-contracts";
import { syncMerchant } from "@/server/channels/sync";
import { importPayouts } from "@/server/office/payouts";
import { nightlyReconciliationJob } from "@/server/office/reconciliation";
import { refreshFigures } from "@/server/office/reports";
import { asPricingPlan, DEMO_PLANS, payoutsUrlOf } from "@/server/office/sandbox";
import type { Context } from "@/server/platform/context";
import { withTemporaryFile } from "@/server/platform/files";
import { dollars } from "./made-up-orders";
import type { NewShop } from "./shop";
import type { Stage } from "./stage";

const growth = asPricingPlan("Growth", { ...DEMO_PLANS.growth.terms, trialDays: 0 });

function appPricing(shop: NewShop): void {
  const switchOver = (ctx: Context, { merchantId }: { merchantId: string }) =>
    setBillingMode(ctx, { merchantId, mode: "app_pricing", reason: "Among the first to be migrated." }).then(
      () => syncMerchant(ctx, merchantId),
    );
  shop("Jasper Trail Coffee")
    .joins(130, "growth")
    .does(50, { action: "pick_plan", plan: growth, migrates: true })
    .staff(50, switchOver)
    .uses(130, 1300)
    .trades(130, dollars(150, 70))
    .staff(1, (ctx, { merchantId }) => pollContractJob.execute(ctx, { input: { merchantId } }, 1));
  shop("Kestrel Point Optics")
    .installs(70)
    .does(60, { action: "pick_plan", plan: growth })
    .staff(60, switchOver)
    .isOffered(2, "scale", "Agreed on a call.", { baseFee: "199" }, { name: "Scale for Kestrel" });
}

function drift(shop: NewShop): void {
  shop("Rosewater Skincare").does(1, { action: "drift", kind: "foreign_usage" });
  shop("Gossamer Bridal").does(12, { action: "drift", kind: "repeat_sale" });
  shop("Ember Forge Knives").does(75, { action: "set", withholdsPayment: true });
  shop("Saltmarsh Surf Shop").does(9, { action: "drift", kind: "foreign_credit" });
}

export function reconciliationCases(stage: Stage, shop: NewShop): void {
  appPricing(shop);
  drift(shop);
  stage.atLast("finance", async (ctx) => {
    const file = await fetch(payoutsUrlOf(ctx));
    await withTemporaryFile(Readable.from([Buffer.from(await file.arrayBuffer())]), (source) =>
      importPayouts(ctx, source, { fileName: "made-up-payouts.csv", app: "" }),
    );
    await nightlyReconciliationJob.execute(ctx, {}, 1);
    await stage.runJobs();
    await refreshFigures(ctx, Number.POSITIVE_INFINITY);
  });
}
