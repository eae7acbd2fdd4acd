import { keysOf } from "@/domain/collections";

const ACCOUNTS = {
  bank: "Bank",
  at_shopify: "Held by Shopify",
  charged: "Charged, not yet paid",
  billed: "Billed, not yet charged",
  owed_back: "Owed to merchants",
  base_fees: "Revenue: base fees",
  success_fees: "Revenue: success fees",
  usage: "Revenue: usage",
  other: "Revenue: other",
  given_back: "Credits and refunds",
  bad_debts: "Bad debts",
  fees: "Shopify's fees",
};
type Account = keyof typeof ACCOUNTS;

const posting = (label: string, debit: Account, credit: Account) => ({
  label,
  debit: ACCOUNTS[debit],
  credit: ACCOUNTS[credit],
});

/**
 * The journal's kinds of posting, each with its debit and credit account. An amount that takes money from the
 * company is negative, which swaps the debit and the credit.
 */
export const POSTINGS = {
  base_fee: posting("Base fees charged", "charged", "base_fees"),
  base_fee_billed: posting("Base fees billed directly", "billed", "base_fees"),
  add_on: posting("Add-ons paid once", "billed", "other"),
  success_fee: posting("Success fees billed", "billed", "success_fees"),
  overage: posting("Overage billed", "billed", "usage"),
  adjustment: posting("Lines added to invoices", "billed", "other"),
  metered: posting("Usage charged without an invoice", "charged", "usage"),
  one_time: posting("One-time charges", "charged", "other"),
  invoice_charged: posting("Invoices charged", "charged", "billed"),
  written_off: posting("Invoices written off", "billed", "bad_debts"),
  given_back: posting("Credit notes", "owed_back", "given_back"),
  balance_given: posting("Balances given back", "owed_back", "billed"),
  paid: posting("Paid by merchants", "at_shopify", "charged"),
  paid_back: posting("Credit notes settled", "at_shopify", "owed_back"),
  prorated: posting("Shopify's prorations and adjustments", "at_shopify", "given_back"),
  shopify_share: posting("Shopify's revenue share", "at_shopify", "fees"),
  other_fees: posting("Processing and other fees", "at_shopify", "fees"),
  payout_correction: posting("Payout corrections", "at_shopify", "other"),
  paid_out: posting("Payouts", "bank", "at_shopify"),
  received: posting("Direct payments", "bank", "billed"),
  to_balance: posting("Credit notes put to balances", "owed_back", "billed"),
  sent_back: posting("Balances refunded directly", "bank", "owed_back"),
};

export const MRR_MOVEMENTS = {
  mrr_new: "New",
  mrr_expansion: "Expansion",
  mrr_contraction: "Contraction",
  mrr_churn: "Churn",
  mrr_frozen: "Frozen",
};

export const MEASURES = [
  ...keysOf(POSTINGS),
  ...keysOf(MRR_MOVEMENTS),
  ...([
    "trial_ended",
    "trial_converted",
    "open_uncharged",
    "open_unpaid",
    "open_not_due",
    "open_overdue",
  ] as const),
];
export type Measure = (typeof MEASURES)[number];

/** One dated amount or count that the reports add up. A count has a blank currency. */
export interface ReportEntry {
  measure: Measure;
  at: Date;
  amount: bigint;
  currency: string;
  label: string;
  path?: string;
}
