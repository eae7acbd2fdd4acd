import type { CreditNoteMethod } from "@/domain/credits/request";

/**
 * The rules of a billing channel that need no database: what its invoices hold, and how money is given back.
 */
export interface ChannelPolicy {
  /**
   * True if Tallyhouse's invoice collects and prorates the base fee. Otherwise the outside service does, and
   * the invoice only shows the fee.
   */
  collectsBaseFee: boolean;
  /**
   * True if only agreements with a real subscription are invoiced. Test subscriptions and terms recorded by
   * hand then get only previews.
   */
  needsSubscription: boolean;
  /**
   * True if the merchant is sent each invoice and pays it directly, so an invoice has a payment and a due
   * date.
   */
  takesPayments: boolean;
  /**
   * True if a credit is added to the merchant's balance, and a refund is paid out of that balance. Otherwise
   * the outside service gives both back.
   */
  keepsCreditsInBalance: boolean;
  /** The sentence on a credit note that says how the money was given back. */
  howGivenBack: Record<CreditNoteMethod, string>;
}
