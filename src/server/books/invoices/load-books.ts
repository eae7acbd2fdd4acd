import { type Billing, lockBilling } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { loadEffectiveCreditNotes, loadInvoices } from "@/server/books/documents";
import { loadBalances, loadFeesWithRequests } from "@/server/books/ledger";
import { lockOrders } from "@/server/metering/orders";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import type { Books } from "./books";
import { calculatePeriods } from "./calculate-periods";

/** Loads a merchant's invoices, credit notes, balance and fees. `exceptNoteId` leaves out a note that is being checked. */
export async function loadIssuedDocuments(
  db: Tx,
  { id }: Merchant,
  exceptNoteId?: string,
): Promise<Pick<Books, "invoices" | "notes" | "balances" | "fees">> {
  const invoices = await loadInvoices(db, id);
  const notes = (await loadEffectiveCreditNotes(db, id)).filter((note) => note.id !== exceptNoteId);
  const fees = await loadFeesWithRequests(db, id, { invoices, notes }, exceptNoteId);
  return { invoices, notes, fees, balances: await loadBalances(db, id) };
}

export async function loadBooks(db: Tx, services: Services, billing: Billing, now: Date): Promise<Books> {
  const { merchant } = billing;
  const channel = channelOf(services, merchant);
  const books = { billing, now, ...(await loadIssuedDocuments(db, merchant)) };
  return { ...books, channel, periods: await calculatePeriods(db, channel.policy, books) };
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

/** Brings loaded books up to date after an invoice was approved or voided, which can change the balance and other invoices. */
export async function reloadIssuedDocuments(tx: Tx, books: Books): Promise<void> {
  Object.assign(books, await loadIssuedDocuments(tx, books.billing.merchant));
}
