import { type NewContract, newContractSchema } from "@/domain/store-billing/contract";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import type { CARDS } from "@/sandbox/store-billing/state";
import type { Context } from "@/server/platform/context";
import { createStoreContract } from "@/server/store/contracts";
import { makeSellingPlan } from "@/server/store/pre-orders";
import { saveStoreSettings, storeSweepJob } from "@/server/store/store-billing";
import type { NewShop } from "./shop";
import type { Stage } from "./stage";

// The demo's store that sells subscriptions and pre-orders. Every figure is made up.

export function storeCases(stage: Stage, newShop: NewShop): void {
  const shop = newShop("Amber Kettle Coffee");
  const sweep = async (ctx: Context) => {
    await storeSweepJob.execute(ctx, {}, 1);
    // Run the jobs twice: once to send the charges, and once to process the bank's answers.
    await stage.runJobs();
    await stage.runJobs();
  };
  const card = (daysAgo: number, shopper: number, kind: (typeof CARDS)[number]) =>
    shop.does(daysAgo, { action: "card", shopper, card: kind });
  const subscribes = (daysAgo: number, shopper: number, price: string, more: Partial<NewContract> = {}) =>
    shop.staff(daysAgo, (ctx, subject) => {
      const contract = newContractSchema.parse({
        customerId: String(shopper),
        currency: "USD",
        lines: [{ variantId: String(1000 + 10 * (shopper % 3)), quantity: 1 + (shopper % 2), price }],
        billing: { interval: "month", count: 1 },
        firstBillingOn: stage.day(daysAgo - 1),
        ...more,
      });
      return createStoreContract(ctx, { ...subject, contract });
    });

  stage.on(40, "finance", (ctx) =>
    saveStoreSettings(ctx, { merchantId: shop.id, isOn: true, biller: "tallyhouse", retryDays: [3, 5] }),
  );
  subscribes(40, 11, "18", { minCycles: 3 });
  subscribes(40, 12, "24");
  subscribes(40, 13, "54", {
    billing: { interval: "month", count: 3 },
    delivery: { interval: "month", count: 1 },
  });
  subscribes(40, 14, "18", { withoutPaymentMethod: true, importedId: "made-up-7714" });
  card(39, 12, "declined");
  card(36, 12, "good");
  card(6, 15, "declined");
  subscribes(3, 15, "21");

  const plans = [
    {
      name: "Harvest pre-order",
      category: "pre_order",
      pricing: { type: "percentage", value: "20" },
      delivery: { trigger: "exact_time", on: stage.day(-30) },
      checkout: { type: "percentage", value: "10" },
      balance: { trigger: "exact_time", on: stage.day(-25) },
    },
    {
      name: "Try a grinder",
      category: "try_before_you_buy",
      delivery: { trigger: "asap" },
      checkout: { type: "percentage", value: "0" },
      balance: { trigger: "time_after_checkout", days: 14 },
    },
  ];
  for (const [index, plan] of plans.entries())
    shop
      .staff(20, (ctx, subject) =>
        makeSellingPlan(ctx, {
          ...subject,
          plan: sellingPlanSchema.parse({ ...plan, reserve: "on_sale", productIds: ["101"] }),
        }),
      )
      .does(20, { action: "pre_order", shopper: 21 + index, price: "120" });
  shop.does(20, { action: "pre_order", shopper: 15, price: "85" });

  for (const daysAgo of [38, 34, 5, 1]) stage.on(daysAgo, "admin", sweep);
}
