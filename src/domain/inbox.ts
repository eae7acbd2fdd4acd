import { can, type Permission, type Role } from "./permissions";

/** The most items of one kind that the inbox lists. */
export const MAX_INBOX_ITEMS_PER_KIND = 10;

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
  reduction_to_approve: "To approve",
  refund_overdue: "Refund overdue",
  refund_unclear: "To match",
  books_failed: "Books failed",
  over_returned: "Too much went back",
  run_asking: "Run to confirm",
  findings: "Findings",
  invoices_to_review: "To review",
  invoice_urgent: "Collect soon",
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
export type CreditInboxKind = "credit_failed" | "credit_to_approve" | "refund_overdue";
type ImportKind = "import_stuck" | "import_ready";

/** The kinds of inbox item whose link needs no id other than the merchant's. */
export type MerchantInboxKind = Exclude<
  keyof typeof INBOX_LABELS,
  "missing_rate" | "run_asking" | InvoiceKind | ImportKind | CreditInboxKind | PaymentKind
>;

/** One entry in the inbox. `merchantId` is blank if the entry is not about a single merchant. */
export type InboxItem = { merchantId: string; merchantName: string; detail: string } & (
  | { kind: "missing_rate"; period: number }
  | { kind: ImportKind; importId: string }
  | { kind: InvoiceKind; invoiceId: string }
  | { kind: CreditInboxKind; noteId: string }
  | { kind: PaymentKind; paymentId: string }
  | { kind: "run_asking"; runId: string }
  | { kind: MerchantInboxKind }
);

interface NamedMerchant {
  id: string;
  name: string;
}

export const inboxMerchantFields = ({
  id,
  name,
}: NamedMerchant): Pick<InboxItem, "merchantId" | "merchantName"> => ({
  merchantId: id,
  merchantName: name,
});

export const merchantInboxItem = (
  kind: MerchantInboxKind,
  merchant: NamedMerchant,
  detail: string,
): InboxItem => ({
  kind,
  ...inboxMerchantFields(merchant),
  detail,
});

type Kind = InboxItem["kind"];

/** The kinds that need no decision. They go away when the merchant's situation changes. */
const TO_WATCH: Kind[] = ["offer_lapsing", "near_cap", "trial_ending", "no_plan"];

/** The permission needed to resolve each kind of item that support staff cannot resolve. */
const REQUIRED_PERMISSIONS: Partial<Record<Kind, Permission>> = {
  payment_unmatched: "payments:record",
  payment_late: "payments:record",
  payment_left_over: "payments:record",
  credit_to_approve: "credits:approve",
  books_failed: "reconciliation:close",
  over_returned: "reconciliation:close",
  reduction_to_approve: "credits:approve",
  run_asking: "reconciliation:close",
  findings: "reconciliation:close",
  invoices_to_review: "invoices:review",
  invoice_urgent: "invoices:review",
  missing_rate: "rates:write",
  import_stuck: "orders:import",
  import_ready: "orders:import",
};

export const INBOX_SECTIONS = ["Needs a person", "Waiting for finance", "To watch"] as const;

export function inboxSectionOf({ kind }: InboxItem, role: Role): (typeof INBOX_SECTIONS)[number] {
  if (TO_WATCH.includes(kind)) return "To watch";
  const needed = REQUIRED_PERMISSIONS[kind];
  return needed && !can(role, needed) ? "Waiting for finance" : "Needs a person";
}
