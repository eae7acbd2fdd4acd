import { type Money, money } from "@/domain/money";
import { type Billing, lockBilling } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { loadEffectiveCreditNotes, loadInvoices } from "@/server/books/documents";
import { lockOrders } from "@/server/metering/orders";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import type { Books } from "./books";
import { calculatePeriods } from "./calculate-periods";

async function loadPrepaid(db: Tx, merchantId: string): Promise<Money[]> {
  const moved = await db.overpayment.findMany({
    where: { outcome: "balance", payment: { merchantId } },
    include: { payment: true },
  });
  return moved.map(({ amount, payment }) => money(amount, payment.currency));
}

/**
 * Loads a merchant's invoices, their credit notes that still stand, and the overpayments moved to their
 * balance.
 */
export async function loadIssuedDocuments(
  db: Tx,
  merchant: Merchant,
): Promise<Pick<Books, "invoices" | "notes" | "prepaid">> {
  return {
    invoices: await loadInvoices(db, merchant.id),
    notes: await loadEffectiveCreditNotes(db, merchant.id),
    prepaid: await loadPrepaid(db, merchant.id),
  };
}

export async function loadBooks(db: Tx, services: Services, billing: Billing, now: Date): Promise<Books> {
  const { merchant } = billing;
  const channel = channelOf(services, merchant);
  const issued = await loadIssuedDocuments(db, merchant);
  return {
    billing,
    channel,
    now,
    ...issued,
    periods: await calculatePeriods(db, channel.policy, merchant, issued, now),
  };
}

/**
 * Locks a merchant and loads their books. Their orders, terms and invoices cannot change until the
 * transaction ends.
 */
export async function lockBooks(
  tx: Tx,
  services: Services,
  merchantId: string,
  now = services.clock.now(),
): Promise<Books> {
  await lockOrders(tx, merchantId);
  return loadBooks(tx, services, await lockBilling(tx, merchantId), now);
}
