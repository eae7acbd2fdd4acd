import { type Money, money } from "@/domain/money";
import { unusedCredit } from "@/domain/subscriptions/proration";
import {
  continuingSubscription,
  loadBilling,
  paidPeriodOf,
  subscriptionInForce,
} from "@/server/accounts/merchants";
import { balanceOf, describeSettlement, loadBooks, planSettlement } from "@/server/books/invoices";
import type { Services } from "@/server/platform/context";

export interface SettlementPreview {
  owed: Money[];
  /** Balances in the merchant's favour. Finance can turn one into a credit. */
  creditBalances: Money[];
  settlement: string[];
  unusedCredit: Money | null;
}

/**
 * Works out what a change of plan or a cancellation would settle. It is a separate query because it is slow:
 * it prices every order since the merchant subscribed.
 */
export async function previewSettlement(services: Services, merchantId: string): Promise<SettlementPreview> {
  const { db, clock } = services;
  const now = clock.now();
  const billing = await loadBilling(db, merchantId);
  const current = continuingSubscription(billing);
  // Nothing has been paid yet for a subscription that is waiting for the previous plan's period to end.
  const paid = current === subscriptionInForce(billing, now) ? paidPeriodOf(current, now) : null;
  const books = await loadBooks(db, services, billing, now);
  const plan = await planSettlement(db, books);
  return {
    owed: plan.map(({ owed }) => owed).filter(({ minor }) => minor !== 0n),
    creditBalances: [...new Set([...books.invoices, ...books.notes].map(({ currency }) => currency))]
      .map((currency) => money(-balanceOf(books, currency).minor, currency))
      .filter(({ minor }) => minor > 0n),
    settlement: describeSettlement(plan),
    unusedCredit: paid && unusedCredit(paid, now),
  };
}
