import type { Agreement } from "@/domain/merchants/agreement";
import type { Calendar } from "@/domain/periods";

/** A merchant's calendar and agreements, which are all that pricing needs to know about them. */
export interface Account {
  calendar: Calendar;

  /** Oldest first. The first agreement is in force when billing starts. */
  agreements: readonly [Agreement, ...Agreement[]];
}

/** An account with the one rule of its billing channel that changes what an invoice holds. */
export interface BilledAccount extends Account {
  /** True if our invoice collects and prorates the base fee. Otherwise Shopify does both. */
  collectsBaseFee: boolean;
}
