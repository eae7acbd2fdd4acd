/** Labels for the events in the Partner API's log of the app. */
export const EVENT_LABELS = {
  installed: "Installed the app",
  uninstalled: "Uninstalled the app",
  shop_closed: "The shop was closed",
  shop_reopened: "The shop was reopened",
  subscribed: "Subscribed",
  plan_changed: "The subscription changed",
  cancelling: "A cancellation was scheduled",
  cancelled: "The subscription was cancelled",
  frozen: "The subscription was frozen",
  unfrozen: "The subscription was unfrozen",
  base_fee: "Charged a base fee",
  usage: "Charged for usage",
  one_time: "Charged once",
  credit_pending: "A credit was given",
  credit_applied: "A credit was applied",
  credit_failed: "A credit failed",
} as const;
export type EventType = keyof typeof EVENT_LABELS;
