// What the sandbox knows of a shop's shoppers, their contracts and their pre-orders.

export const CARDS = ["good", "declined", "stolen", "challenged", "none"] as const;

export interface Frequency {
  interval: "DAY" | "WEEK" | "MONTH" | "YEAR";
  intervalCount: number;
  anchors?: { day: number; month?: number }[];
}

export interface ShopperAttempt {
  id: string;
  idempotencyKey: string;
  cycle: number;
  createdAt: number;
  state: "Pending" | "ActionRequired" | "Success" | "Failed";
  code?: string;
  orderId?: string;
}

export interface ShopperContract {
  id: string;
  shopper: number;
  status: "ACTIVE" | "PAUSED" | "CANCELLED" | "EXPIRED";
  currency: string;
  hasCard: boolean;
  createdAt: number;
  updatedAt: number;
  /** Cycles are counted from this time, whatever `nextBillingDate` says. */
  firstBillingAt: number;
  nextBillingDate: number;
  billingPolicy: Frequency & { minCycles?: number; maxCycles?: number };
  deliveryPolicy: Frequency;
  customAttributes: { key: string; value: string }[];
  address?: Record<string, string>;
  lines: {
    id: string;
    productVariantId: string;
    quantity: number;
    currentPrice: string;
    sellingPlanId?: string;
    pricingPolicy?: { basePrice: string; cycleDiscounts: { afterCycle: number; computedPrice: string }[] };
  }[];
  /** Uncommitted changes: new prices by line, and a new payment method. */
  draft?: Record<string, string>;
  skipped: number[];
  attempts: ShopperAttempt[];
}

export interface PolicyValue {
  percentage?: number;
  fixedValue?: string;
}

export interface PlanInput {
  name: string;
  category: string;
  inventoryPolicy?: { reserve: string };
  pricingPolicies: { fixed: { adjustmentType: string; adjustmentValue: PolicyValue } }[];
  deliveryPolicy: { fixed: { fulfillmentTrigger: string; fulfillmentExactTime?: string } };
  billingPolicy: {
    fixed: {
      checkoutCharge: { type: string; value: PolicyValue };
      remainingBalanceChargeTrigger: string;
      remainingBalanceChargeExactTime?: string;
      remainingBalanceChargeTimeAfterCheckout?: string;
    };
  };
}

export interface Deferral {
  planIds: string[];
  dueAt: number | null;
  deposit: string;
  payments: {
    key: string;
    reference: string;
    amount: string;
    status: "PROCESSING" | "PURCHASED" | "ERROR";
  }[];
}

export interface StoreState {
  contracts: ShopperContract[];
  /** Each selling plan is in a group of its own. */
  sellingPlans: (PlanInput & { id: string; merchantCode: string; createdAt: number })[];
  /** Each shopper's card. A shopper who is not listed has a good card. */
  cards: Record<number, (typeof CARDS)[number]>;
  isOutOfStock: boolean;
  /** While this is true, payments stay pending. */
  isBankSlow: boolean;
}
