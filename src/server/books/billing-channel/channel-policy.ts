import type { CreditNoteMethod } from "@/domain/credits/request";

/** The rules of a billing channel that need no database: what its invoices hold, and where money goes back to. */
export interface ChannelPolicy {
  /** Our invoice collects and prorates the base fee. Otherwise the outside service does, and the invoice only shows it. */
  collectsBaseFee: boolean;
  /** Only terms that stand on a real subscription are invoiced. Tests, and terms recorded by hand, get only previews. */
  needsSubscription: boolean;
  /** The merchant is sent each invoice and pays it to us, so it has a payment and a due date. */
  takesPayments: boolean;
  /** A credit goes into the merchant's balance with us, and a refund comes out of it. Otherwise both go back on a charge. */
  keepsCreditsInBalance: boolean;
  /** The sentence on a credit note that says how the money was given back. */
  howGivenBack: Record<CreditNoteMethod, string>;
}
