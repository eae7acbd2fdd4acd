import type { Calendar } from "@/domain/periods";
import type { Agreement } from "@/domain/plans/agreement";

/** What a merchant has agreed to, over time. */
export interface Account {
  calendar: Calendar;
  /** We collect the base fee too, and prorate it. */
  isDirect?: boolean;
  /** Oldest first. The first is in force when billing starts. */
  agreements: readonly [Agreement, ...Agreement[]];
}
