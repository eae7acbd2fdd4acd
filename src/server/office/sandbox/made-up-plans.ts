import type { PlanInput, Terms } from "@/domain/plans/terms";

function generations(included: number, unitPrice: string, bulkPrice?: string): Terms["allowances"] {
  const tiers = bulkPrice
    ? [
        { upTo: 1000, unitPrice },
        { upTo: null, unitPrice: bulkPrice },
      ]
    : [{ upTo: null, unitPrice }];
  return [{ meter: "generations", included, trialLimit: 100, overage: { mode: "graduated", tiers } }];
}

const cap = (amount: string): Terms["cap"] => ({ amount, description: "Success fees and extra generations" });

const growth: Terms = {
  currency: "USD",
  baseFee: "59",
  interval: "thirty_days",
  trialDays: 14,
  successFee: { rate: "3.5", firstOrders: 3 },
  allowances: generations(1000, "0.1", "0.05"),
  cap: cap("500"),
  features: ["referrals", "analytics"],
};

const plan = (name: string, description: string, terms: Partial<Terms>): PlanInput => ({
  name,
  description,
  terms: { ...growth, ...terms },
});

export const DEMO_PLANS = {
  launch: plan("Launch", "The first price, without a success fee.", {
    baseFee: "29",
    successFee: null,
    allowances: generations(200, "0.15"),
    features: ["referrals"],
  }),
  starter: plan("Starter", "For shops that are finding their first referrals.", {
    baseFee: "15",
    successFee: { rate: "5", firstOrders: 3 },
    allowances: generations(200, "0.15"),
    cap: cap("200"),
    features: ["referrals"],
  }),
  growth: plan("Growth", "The plan that most shops choose.", {}),
  europe: plan("Growth EU", "Growth, billed in euros.", { currency: "EUR", baseFee: "55" }),
  japan: plan("Growth Japan", "Growth, billed in yen.", {
    currency: "JPY",
    baseFee: "8900",
    allowances: generations(1000, "15"),
    cap: cap("75000"),
  }),
  scale: plan("Scale", "A lower rate for high volume.", {
    baseFee: "249",
    successFee: { rate: "1.5", firstOrders: 3 },
    allowances: generations(10_000, "0.04", "0.02"),
    cap: cap("2500"),
    features: ["referrals", "analytics", "api", "priority_support"],
  }),
  annual: plan("Growth Annual", "Twelve months for the price of ten.", {
    baseFee: "590",
    interval: "annual",
    cap: null,
  }),
};

export type DemoPlan = keyof typeof DEMO_PLANS;
