import { z } from "zod";
import type { Contract } from "./partner/pricing";
import type { Credit, ShopEvent, Transaction } from "./partner/state";
import type { Deferral, StoreState } from "./store-billing/state";

// What the sandbox knows of one shop, as plain JSON. Times are milliseconds, and amounts are decimal strings.

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export type Status = "PENDING" | "ACTIVE" | "DECLINED" | "EXPIRED" | "FROZEN" | "CANCELLED";

export interface UsageRecord {
  id: string;
  createdAt: number;
  description: string;
  idempotencyKey: string | null;
  amount: string;
}

export interface Discount {
  amount?: string;
  percentage?: number;
  intervals: number | null;
  /** How many discounted intervals remain after the current one. */
  left: number | null;
}

export interface Subscription {
  id: string;
  name: string;
  status: Status;
  test: boolean;
  trialDays: number;
  createdAt: number;
  returnUrl: string;
  replacement: "STANDARD" | "APPLY_IMMEDIATELY" | "APPLY_ON_NEXT_BILLING_CYCLE";
  currency: string;
  recurring: { price: string; interval: "EVERY_30_DAYS" | "ANNUAL"; discount: Discount | null } | null;
  usage: {
    cap: string;
    requestedCap: string | null;
    terms: string;
    used: string;
    records: UsageRecord[];
  } | null;
  periodEnd: number | null;
  /** What the running period costs, less anything credited for it. */
  paid: string;
  /** True if a deferred change replaces this subscription, which then ends with its period. */
  isReplaced: boolean;
}

export interface Purchase {
  id: string;
  name: string;
  status: Status;
  test: boolean;
  createdAt: number;
  returnUrl: string;
  amount: string;
  currency: string;
}

/** A line on the merchant's Shopify bill. A credit is negative. */
export interface BillLine {
  at: number;
  description: string;
  amount: string;
  currency: string;
  /** The transaction that this line becomes once the shop has paid. */
  unpaid?: Pick<Transaction, "type" | "chargeId">;
}

export interface Delivery {
  webhookId: string;
  topic: string;
  body: string;
  triggeredAt: number;
  attempts: number;
}

export const CONDITIONS = ["open", "unpaid", "frozen", "inactive", "locked", "closed", "barred"] as const;
export const WEBHOOK_MODES = ["normal", "repeated", "late", "missing"] as const;
const FAULTS = [
  "lost_reply",
  "lost_request",
  "no_answer",
  "throttled",
  "internal_error",
  "unavailable",
  "access_denied",
  "refused",
] as const;

export const faultSchema = z.object({
  kind: z.enum(FAULTS),
  /** The fault applies to calls whose text contains this string, such as a mutation's name. */
  on: z.string().max(100).default(""),
  times: z.number().int().min(1).max(1000).default(1),
});
export type Fault = z.infer<typeof faultSchema>;

export interface ShopOrder {
  id: string;
  name: string;
  shopper: number;
  subtotal: string;
  discountCode: string;
  createdAt: number;
  updatedAt: number;
  refunds: { id: string; goods: string }[];
  /** True if the order awaits a payment outside Shopify. */
  isUnpaid?: boolean;
  note?: string;
  tags?: string[];
  deferral?: Deferral;
}

export interface Shop {
  domain: string;
  id: string;
  name: string;
  email: string;
  currency: string;
  isDevelopment: boolean;
  installed: boolean;
  /** When each access token expires. */
  tokens: Record<string, number>;
  /**
   * `unpaid` freezes the subscriptions but leaves the API open. Every other value but `open` shuts the API.
   */
  condition: (typeof CONDITIONS)[number];
  /**
   * Whether the old subscription of a deferred change stays active, instead of being cancelled at once.
   * Shopify has been seen to do both.
   */
  keepsOldSideActive: boolean;
  subscriptions: Subscription[];
  purchases: Purchase[];
  /** Undefined if the shop has had no orders. */
  orders?: ShopOrder[];
  readsAllOrders?: boolean;
  /** The scopes that the merchant has not granted the app. */
  missingScopes?: string[];
  metafields: Record<string, string>;
  store: StoreState;
  bill: BillLine[];
  withholdsPayment: boolean;
  /** When the shop last resumed paying its bill. No payment is dated earlier. */
  paysFrom: number;
  transactions: Transaction[];
  events: ShopEvent[];
  credits: Credit[];
  /** How long the Partner API takes to show a transaction or an event. */
  partnerLagHours: number;
  contract: Contract | null;
  appEventKeys: string[];
  /** The keys of the events that were counted on a meter, as the Dev Dashboard's logs would show. */
  countedEventKeys: string[];
  /** The units billed on each meter, over all cycles that have ended. */
  unitsBilled: Record<string, string>;
  /** Answers 202 and bills nothing, as Shopify does to an event that fails its checks. */
  dropsAppEvents: boolean;
  /** Answers as if the shop had no subscription. */
  hidesSubscriptions: boolean;
  adminCalls: number;
  webhookMode: (typeof WEBHOOK_MODES)[number];
  outbox: Delivery[];
  faults: Fault[];
  lastId: number;
}

/** A shop at a moment: all that the sandbox's rules work on. */
export interface Visit {
  shop: Shop;
  now: number;
}

/** A refusal, which is returned in `userErrors` or to the caller of the sandbox's controls. */
export class UserError extends Error {}

/**
 * Returns a new id. Like some of Shopify's ids, it is too long for a JavaScript number, which exposes any
 * code that rounds ids.
 */
export function nextId(shop: Shop): string {
  return `${shop.id}${String(++shop.lastId).padStart(7, "0")}`;
}

export const gid = (type: string, id: string): string => `gid://shopify/${type}/${id}`;

export const isoTime = (time: number): string => new Date(time).toISOString().replace(/\.000Z$/, "Z");

export function check(holds: unknown, message: string): asserts holds {
  if (!holds) throw new UserError(message);
}
