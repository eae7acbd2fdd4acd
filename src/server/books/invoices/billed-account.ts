// Applies a channel's policy to a merchant's agreements.

import type { BilledAccount } from "@/domain/invoices/account";
import { accountOf, type MerchantWithTerms, type StoredAgreement } from "@/server/accounts/merchants";
import type { ChannelPolicy } from "@/server/books/billing-channel";

/** Whether a channel invoices an agreement. */
export const isInvoiced = (
  { needsSubscription }: ChannelPolicy,
  { subscriptionId, test }: StoredAgreement,
): boolean => !needsSubscription || (subscriptionId !== null && !test);

/**
 * Returns the merchant's agreements, with each one that the channel does not invoice cut to zero length, so
 * that it bills nothing.
 */
export function invoicedAgreements(policy: ChannelPolicy, merchant: MerchantWithTerms): StoredAgreement[] {
  return merchant.agreements.map((each) =>
    isInvoiced(policy, each) ? each : { ...each, endsAt: each.effectiveFrom, addOns: [] },
  );
}

/** The account that an invoice is calculated from. Null for a merchant who has never had a plan. */
export function billedAccountOf(
  { collectsBaseFee }: ChannelPolicy,
  merchant: MerchantWithTerms,
): BilledAccount | null {
  const account = accountOf(merchant);
  return account && { ...account, collectsBaseFee };
}
