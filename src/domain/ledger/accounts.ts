// The chart of accounts, and the debit and credit of each kind of entry.

export const ACCOUNTS = {
  bank: "Bank",
  at_shopify: "Held by Shopify",
  charged: "Charged, not yet paid",
  billed: "Billed, not yet charged",
  // The journal shows the merchant's balance as part of what is billed.
  balance: "Billed, not yet charged",
  owed_back: "Owed to merchants",
  base_fees: "Revenue: base fees",
  success_fees: "Revenue: success fees",
  usage: "Revenue: usage",
  other: "Revenue: other",
  given_back: "Credits and refunds",
  bad_debts: "Bad debts",
  fees: "Shopify's fees",
};
export type LedgerAccount = keyof typeof ACCOUNTS;

/** The accounts that add up to what a merchant owes, and so make up their statement. */
export const MERCHANT_ACCOUNTS: LedgerAccount[] = ["billed", "balance", "charged", "owed_back"];

const entry = (label: string, debit: LedgerAccount, credit: LedgerAccount) => ({ label, debit, credit });

/**
 * The kinds of entry that the journal shows. An amount that takes money from the company is negative, which
 * swaps the debit and the credit.
 */
export const JOURNAL_ENTRIES = {
  base_fee: entry("Base fees charged", "charged", "base_fees"),
  base_fee_billed: entry("Base fees billed directly", "billed", "base_fees"),
  add_on: entry("Add-ons paid once", "billed", "other"),
  success_fee: entry("Success fees billed", "billed", "success_fees"),
  overage: entry("Overage billed", "billed", "usage"),
  adjustment: entry("Lines added to invoices", "billed", "other"),
  metered: entry("Usage charged without an invoice", "charged", "usage"),
  one_time: entry("One-time charges", "charged", "other"),
  invoice_charged: entry("Invoices charged", "charged", "billed"),
  written_off: entry("Invoices written off", "billed", "bad_debts"),
  given_back: entry("Credit notes", "owed_back", "given_back"),
  balance_given: entry("Balances given back", "owed_back", "balance"),
  paid: entry("Paid by merchants", "at_shopify", "charged"),
  paid_back: entry("Credit notes settled", "at_shopify", "owed_back"),
  prorated: entry("Shopify's prorations and adjustments", "at_shopify", "given_back"),
  shopify_share: entry("Shopify's revenue share", "at_shopify", "fees"),
  other_fees: entry("Processing and other fees", "at_shopify", "fees"),
  payout_correction: entry("Payout corrections", "at_shopify", "other"),
  paid_out: entry("Payouts", "bank", "at_shopify"),
  received: entry("Direct payments", "bank", "billed"),
  to_balance: entry("Credit notes put to balances", "owed_back", "balance"),
  sent_back: entry("Balances refunded directly", "bank", "owed_back"),
};

export const ENTRIES = {
  ...JOURNAL_ENTRIES,
  // The journal leaves this kind out, because both of its accounts have the same name there.
  carried: entry("Moved between an invoice and the balance", "balance", "billed"),
};
export type EntryKind = keyof typeof ENTRIES;

export interface JournalEntry {
  kind: EntryKind;
  amount: bigint;
}

export interface PostingLine extends JournalEntry {
  account: LedgerAccount;
}

/** Turns each entry into a debit line and a credit line, which sum to zero. */
export function linesOf(entries: readonly JournalEntry[]): PostingLine[] {
  return entries.flatMap(({ kind, amount }) => [
    { kind, account: ENTRIES[kind].debit, amount },
    { kind, account: ENTRIES[kind].credit, amount: -amount },
  ]);
}
