export const PER_KIND = 10;

export const INBOX_LABELS = {
  operation_unknown: "Outcome unknown",
  operation_failed: "Operation failed",
  dead_letters: "Dead letters",
  data_request: "Data request",
  alert: "Subscription",
  test_on_live_shop: "Test on live shop",
  unreachable: "Cannot reach shop",
  offer_lapsing: "Offer lapsing",
  partner_down: "Cannot be read",
  provider_down: "Cannot be read",
  add_on_failed: "Add-on failed",
  payment_unmatched: "To match",
  payment_late: "Paid late",
  payment_left_over: "Money left over",
  invoice_overdue: "Overdue",
  store_billing: "Store billing",
  store_balance: "Balance due",
  credit_failed: "Credit failed",
  credit_to_approve: "To approve",
  refund_overdue: "Refund overdue",
  refund_unclear: "To match",
  run_asking: "Run is asking",
  findings: "Findings",
  invoices_to_review: "To review",
  invoice_urgent: "Post in time",
  invoice_stuck: "Not collected",
  parked: "Not closed",
  near_cap: "Near the cap",
  deliveries_failed: "Not delivered",
  missing_rate: "Preview blocked",
  import_stuck: "Import needs help",
  import_ready: "Import to confirm",
  trial_ending: "Trial ending",
  no_plan: "No plan",
} as const;

type InvoiceKind = "invoice_urgent" | "invoice_stuck" | "invoice_overdue";
type PaymentKind = "payment_late" | "payment_left_over";
export type CreditKind = "credit_failed" | "credit_to_approve" | "refund_overdue";
type ImportKind = "import_stuck" | "import_ready";

/** Those that need nothing but the merchant to lead somewhere. */
export type PlainKind = Exclude<
  keyof typeof INBOX_LABELS,
  "missing_rate" | "run_asking" | InvoiceKind | ImportKind | CreditKind | PaymentKind
>;

/** One about no single merchant has a blank `merchantId`. */
export type InboxItem = { merchantId: string; merchantName: string; detail: string } & (
  | { kind: "missing_rate"; period: number }
  | { kind: ImportKind; importId: string }
  | { kind: InvoiceKind; invoiceId: string }
  | { kind: CreditKind; noteId: string }
  | { kind: PaymentKind; paymentId: string }
  | { kind: "run_asking"; runId: string }
  | { kind: PlainKind }
);
