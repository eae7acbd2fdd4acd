// What the sandbox knows of the app's Partner organization, and of each shop as that organization sees it.

export const ORGANIZATION_ID = "1000001";
export const APP = { id: "2000002", name: "Made-up App" };

export type SaleType = "AppSubscriptionSale" | "AppUsageSale" | "AppOneTimeSale";

export interface Transaction {
  id: string;
  type: SaleType | "AppSaleAdjustment" | "AppSaleCredit";
  at: number;
  chargeId: string | null;
  description: string;
  /** Negative for what goes back to the merchant. */
  gross: string;
  shopifyFee: string;
  processingFee: string;
  currency: string;
  /** For a refund, the sale that it comes out of. Shopify does not publish this. */
  refundOf?: string;
}

export interface EventCharge {
  id: string;
  name: string;
  amount: string;
  currency: string;
  test: boolean;
  quantity?: string;
}

export interface ShopEvent {
  id: string;
  at: number;
  /** A member of AppEventTypes or, where that has none, of EventType. */
  type: string;
  charge?: EventCharge;
}

export interface Credit extends Omit<EventCharge, "name"> {
  description: string;
  createdAt: number;
  status: "PENDING" | "APPLIED" | "FAILED";
}

export interface Organization {
  /** Earnings from outside these shops that are not paid out yet. Credits can be drawn from them too. */
  otherEarnings: string;
  hasEventsQuery: boolean;
  usesAppPricing: boolean;
  /** How many calls have been answered with 429. */
  throttled: number;
}

export const NEW_ORGANIZATION: Organization = {
  otherEarnings: "10000",
  hasEventsQuery: true,
  usesAppPricing: false,
  throttled: 0,
};

export const partnerGid = (type: string, id: string): string => `gid://partners/${type}/${id}`;
