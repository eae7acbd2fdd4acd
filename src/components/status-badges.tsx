import type { EntitlementStatus } from "@/domain/add-ons/lifecycle";
import type { CreditStatus } from "@/domain/credits/lifecycle";
import type { InvoiceStatus } from "@/domain/invoices/lifecycle";
import type { MerchantStatus } from "@/domain/merchants/merchant";
import type { ImportStatus } from "@/domain/orders/import-lifecycle";
import type { OrderStatus } from "@/domain/orders/order";
import type { PaymentStatus } from "@/domain/payments/payment-state";
import type { FINDING_STATUSES, RunStatus } from "@/domain/reconciliation";
import type { SubscriptionStatus } from "@/domain/subscriptions/lifecycle";
import { Badge, type Tone } from "./badge";

export type Looks<Status extends string> = Record<Status, { label: string; tone: Tone }>;

export const MERCHANT_LOOKS: Looks<MerchantStatus> = {
  active: { label: "Active", tone: "good" },
  trial: { label: "On trial", tone: "info" },
  scheduled: { label: "Starts later", tone: "neutral" },
  no_plan: { label: "No plan", tone: "warn" },
  frozen: { label: "Frozen", tone: "bad" },
  cancelled: { label: "Cancelled", tone: "neutral" },
  uninstalled: { label: "Uninstalled", tone: "neutral" },
};

export const ORDER_LOOKS: Looks<OrderStatus> = {
  paid: { label: "Paid", tone: "good" },
  unpaid: { label: "Unpaid", tone: "warn" },
  cancelled: { label: "Cancelled", tone: "neutral" },
};

export const IMPORT_LOOKS: Looks<ImportStatus> = {
  uploading: { label: "Uploading", tone: "info" },
  checking: { label: "Checking", tone: "info" },
  needs_input: { label: "Needs an answer", tone: "warn" },
  ready: { label: "Dry run ready", tone: "info" },
  importing: { label: "Importing", tone: "info" },
  imported: { label: "Imported", tone: "good" },
  undoing: { label: "Undoing", tone: "info" },
  undone: { label: "Undone", tone: "neutral" },
  discarded: { label: "Discarded", tone: "neutral" },
};

export function StatusBadge({ look }: { look: { label: string; tone: Tone } }) {
  return <Badge tone={look.tone}>{look.label}</Badge>;
}

export function optionsOf(looks: Record<string, { label: string }>): Record<string, string> {
  return Object.fromEntries(Object.entries(looks).map(([value, { label }]) => [value, label]));
}

export const SUBSCRIPTION_LOOKS: Looks<SubscriptionStatus> = {
  creating: { label: "Not confirmed", tone: "warn" },
  failed: { label: "Not made", tone: "bad" },
  pending: { label: "Awaiting approval", tone: "info" },
  active: { label: "Active", tone: "good" },
  frozen: { label: "Frozen", tone: "bad" },
  declined: { label: "Declined", tone: "neutral" },
  expired: { label: "Lapsed", tone: "neutral" },
  cancelled: { label: "Cancelled", tone: "neutral" },
};

export const INVOICE_LOOKS: Looks<InvoiceStatus> = {
  draft: { label: "Draft", tone: "info" },
  held: { label: "Held", tone: "warn" },
  approved: { label: "Approved", tone: "info" },
  collecting: { label: "Collecting", tone: "warn" },
  collected: { label: "Collected", tone: "good" },
  carried: { label: "Carried forward", tone: "neutral" },
  written_off: { label: "Written off", tone: "bad" },
  void: { label: "Void", tone: "neutral" },
};

export const CREDIT_LOOKS: Looks<CreditStatus> = {
  requested: { label: "Awaiting approval", tone: "info" },
  sending: { label: "Sending", tone: "info" },
  unknown: { label: "Outcome unknown", tone: "bad" },
  pending: { label: "Pending at Shopify", tone: "good" },
  applied: { label: "Applied", tone: "good" },
  failed: { label: "Failed, still owed", tone: "bad" },
  awaiting_shopify: { label: "Awaiting Shopify", tone: "warn" },
  refunded: { label: "Refunded", tone: "good" },
  rejected: { label: "Rejected", tone: "neutral" },
  withdrawn: { label: "Withdrawn", tone: "neutral" },
  cancelled: { label: "Cancelled", tone: "neutral" },
};

export const FINDING_LOOKS: Looks<(typeof FINDING_STATUSES)[number]> = {
  open: { label: "Open", tone: "warn" },
  resolved: { label: "Resolved", tone: "good" },
  dismissed: { label: "Dismissed", tone: "neutral" },
  cleared: { label: "No longer found", tone: "neutral" },
};

export const RUN_LOOKS: Looks<RunStatus> = {
  running: { label: "Running", tone: "info" },
  needs_confirmation: { label: "Needs confirmation", tone: "warn" },
  done: { label: "Done", tone: "good" },
  cancelled: { label: "Cancelled", tone: "neutral" },
};

export const DIRECT_INVOICE_LOOKS: Partial<Looks<InvoiceStatus>> = {
  approved: { label: "Open", tone: "info" },
  collecting: { label: "Partly paid", tone: "warn" },
  collected: { label: "Paid", tone: "good" },
  carried: { label: "Settled by balance", tone: "neutral" },
};

export const ENTITLEMENT_LOOKS: Looks<EntitlementStatus> = {
  reserved: { label: "Reserved", tone: "neutral" },
  released: { label: "Released", tone: "neutral" },
  pending: { label: "Pending", tone: "info" },
  active: { label: "Active", tone: "good" },
  failed: { label: "Failed", tone: "bad" },
  ended: { label: "Ended", tone: "neutral" },
};

export const PAYMENT_LOOKS: Looks<PaymentStatus> = {
  pending: { label: "Pending", tone: "neutral" },
  awaiting_confirmation: { label: "Awaiting confirmation", tone: "info" },
  failed: { label: "Failed", tone: "bad" },
  expired: { label: "Expired", tone: "neutral" },
  underpaid: { label: "Underpaid", tone: "warn" },
  confirmed: { label: "Confirmed", tone: "good" },
  overpaid: { label: "Overpaid", tone: "warn" },
};
