import { lifecycle } from "./lifecycle";

/** The kinds of finding, each with its label and the action that staff should take. */
export const FINDINGS = {
  not_at_shopify: {
    label: "Billed, not at Shopify",
    action: "Look in the Partner Dashboard. If Shopify never had it, charge it by hand or write it off.",
  },
  not_collected: {
    label: "Billed, not charged",
    action: "Open the invoice and fix what blocks its collection, or write the invoice off.",
  },
  unconfirmed_report: {
    label: "Reported, not counted",
    action: "Look for the event in the Dev Dashboard's logs. If Shopify rejected it, report it again.",
  },
  not_reported: {
    label: "Used, not reported",
    action:
      "The subscription has ended, so this usage can no longer be reported. Add the difference to an invoice or give it back, or dismiss this finding.",
  },
  not_billed: {
    label: "At Shopify, not billed",
    action:
      "Find out what created this charge or credit. Give back a charge that was not owed. Bill a credit that was not owed on the next invoice.",
  },
  different_amount: {
    label: "Different amount",
    action: "Give back what was charged too much, or add what is missing to the next invoice.",
  },
  duplicate: {
    label: "Duplicate",
    action:
      "Credit or refund a duplicate charge. A duplicate credit cannot be reversed, so bill it on the next invoice.",
  },
  given_too_much: {
    label: "Given back too much",
    action: "Cancel a refund that Shopify has not made yet, or bill the excess on the next invoice.",
  },
  unpaid: {
    label: "Charged, not paid",
    action: "Ask the merchant to settle their Shopify bill. If it will never be paid, dismiss this.",
  },
  not_paid_out: {
    label: "Paid, not paid out",
    action: "Import the latest payouts export. If it is still missing, ask Shopify's partner support.",
  },
  plan_missing: {
    label: "Plan missing at Shopify",
    action: "Look in the Partner Dashboard. Tallyhouse keeps the plan until someone says that it has ended.",
  },
  restored: {
    label: "Held since a restore",
    action:
      "Compare the merchant's last cycles with the Partner Dashboard. Write off or reverse what Shopify has already billed. Closing this finding lets the remaining usage be reported.",
  },
  forgotten_credit: {
    label: "Credit with no note",
    action:
      "This credit was given after the restored backup was taken. Note what it was for. The merchant can get no other credit or refund until this finding is closed.",
  },
  both_modes: {
    label: "Billed in both modes",
    action:
      "Cancel one of the two subscriptions in the Partner Dashboard, and give back what was charged twice.",
  },
  test_on_live_shop: {
    label: "Test plan on a live shop",
    action: "Offer the plan again, as a real subscription.",
  },
  no_plan: { label: "In use with no plan", action: "Offer a plan, and check that the app asks the gate." },
  dead_token: {
    label: "Dead token",
    action:
      "Have the app send a new token. If the app was uninstalled, Tallyhouse missed the uninstall webhook.",
  },
} as const;
export type FindingKind = keyof typeof FINDINGS;

/** The fixes that staff can apply directly from a finding, by kind of finding. */
export const FINDING_FIXES = {
  unconfirmed_report: {
    label: "Report it again",
    effect:
      "The report's units are sent again under a new idempotency key. If Shopify counts the first report after all, the merchant pays twice.",
  },
  plan_missing: {
    label: "End the plan",
    effect: "The plan ends here now, and the gate refuses the shop. Nothing is sent to Shopify.",
  },
} as const;

export const FINDING_STATUSES = ["open", "resolved", "dismissed", "cleared"] as const;

/**
 * The days after which a charge is reported as unpaid. Shopify bills a shop every 30 days, and then needs
 * time to collect.
 */
export const UNPAID_AFTER_DAYS = 45;

/** A reconciliation run that would cancel or downgrade more merchants than this waits for confirmation. */
export const MAX_UNCONFIRMED_DOWNGRADES = 5;

export type RunStatus = "running" | "needs_confirmation" | "done" | "cancelled";
export type RunStep = "ask" | "confirm" | "finish" | "cancel";

export const runStatusAfter = lifecycle<RunStatus, RunStep>({
  running: { ask: "needs_confirmation", finish: "done", cancel: "cancelled" },
  needs_confirmation: { confirm: "running", finish: "done", cancel: "cancelled" },
  done: {},
  cancelled: {},
});
