// Works out each charge's ceiling: how much of it can still be credited or refunded. Every request for a
// credit or a refund of a charge is checked with these functions, under the merchant's lock.

import { addUp, sumOf } from "@/domain/collections";
import { type Money, money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { type ChargeWithSale, prorationOf, shopifyChargeIdOf } from "@/server/books/charges";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import { type Books, loadIssuedDocuments } from "@/server/books/invoices";
import { feeBookIn } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";

/** What a merchant was charged, and every credit, refund and adjustment that is made or under way. */
export interface CreditHistory {
  billing: Billing;
  /** The charges that Shopify accepted, newest first. */
  charges: ChargeWithSale[];
  notes: StoredCreditNote[];
  adjustments: PartnerTransaction[];
  invoices: StoredInvoice[];
  balances: Books["balances"];
  fees: Books["fees"];
}

/** Loads a merchant's credit history. `exceptNoteId` leaves out a note that is itself being checked. */
export async function loadCreditHistory(
  db: Tx,
  billing: Billing,
  exceptNoteId?: string,
): Promise<CreditHistory> {
  const merchantId = billing.merchant.id;
  const issued = await loadIssuedDocuments(db, billing.merchant, exceptNoteId);
  return {
    billing,
    ...issued,
    charges: await db.charge.findMany({
      where: { merchantId, status: "active" },
      include: { sale: true },
      orderBy: [{ createdAt: "desc" }, { number: "desc" }],
    }),

    adjustments: await db.partnerTransaction.findMany({ where: { merchantId, kind: "adjustment" } }),
  };
}

/** Whether an adjustment could be for this charge, judging by its date and the Shopify id that it names. */
export function couldAdjustCharge(
  { billing }: CreditHistory,
  { shopifyChargeId, createdAt }: PartnerTransaction,
  charge: ChargeWithSale,
): boolean {
  return (
    !charge.test &&
    charge.createdAt <= createdAt &&
    (!shopifyChargeId || shopifyChargeId === shopifyChargeIdOf(billing, charge))
  );
}

/** Returns the unmatched adjustments that gave money back and could be for this charge. */
export const unmatchedAdjustmentsOn = (
  history: CreditHistory,
  charge: ChargeWithSale,
): PartnerTransaction[] =>
  history.adjustments.filter(
    (each) =>
      (each.standing === "unclear" || each.standing === "open") &&
      each.gross < 0n &&
      couldAdjustCharge(history, each, charge),
  );

/**
 * Returns how much an adjustment takes from a charge. An amount in another currency cannot be subtracted, so
 * it counts as the whole charge.
 */
const amountTakenFrom = (charge: Charge, { gross, currency }: PartnerTransaction): bigint =>
  currency === charge.currency ? -gross : charge.amount;

export const pendingRefundsOn = ({ notes }: CreditHistory, { id }: Charge): StoredCreditNote[] =>
  notes.filter(({ chargeId, status }) => chargeId === id && status === "awaiting_shopify");

/** The amount left on the charge, not counting pending refunds or unmatched adjustments. */
export function amountLeftIgnoringPending(
  { notes, adjustments }: CreditHistory,
  charge: ChargeWithSale,
): bigint {
  const { id, amount, currency, sale } = charge;
  const worth = sale?.currency === currency && sale.gross < amount ? sale.gross : amount;
  return (
    worth -
    addUp(
      notes
        .filter(({ chargeId, status }) => chargeId === id && status !== "awaiting_shopify")
        .map((note) => note.amount),
    ) -
    addUp(adjustments.filter(({ chargeId }) => chargeId === id).map((each) => amountTakenFrom(charge, each)))
  );
}

/**
 * Returns the proration credit that Shopify is expected to give on a charge. Null if none is due, or if its
 * adjustment has already arrived.
 */
export function expectedProration({ billing, adjustments }: CreditHistory, charge: Charge): Money | null {
  const credit = prorationOf(billing, charge)?.credit;
  const hasCome = adjustments.some(
    ({ chargeId, standing }) => chargeId === charge.id && standing === "proration",
  );
  return credit?.minor && !hasCome ? credit : null;
}

/**
 * Returns the most that can still be credited or refunded on a charge. An unmatched adjustment counts against
 * every charge that it could be for, until a person matches it. Set `isForBalance` when paying out the
 * merchant's balance: corrections are then not subtracted, since they are what is being paid out.
 */
export function ceilingOfCharge(
  history: CreditHistory,
  charge: ChargeWithSale,
  isForBalance: boolean,
): Money {
  const onCharge =
    amountLeftIgnoringPending(history, charge) -
    addUp([
      ...pendingRefundsOn(history, charge).map(({ amount }) => amount),
      ...unmatchedAdjustmentsOn(history, charge).map((each) => amountTakenFrom(charge, each)),
      expectedProration(history, charge)?.minor ?? 0n,
    ]);
  // A balance that was paid out of this charge is the same money as its fees' corrections, so it counts once.
  const paidOut = sumOf(history.notes, ({ chargeId, source, amount }) =>
    chargeId === charge.id && source.kind === "balance" ? amount : 0n,
  );
  const elsewhere = feeBookIn(history.fees, charge.currency).returnedElsewhere(charge.id) - paidOut;
  const left = onCharge - (isForBalance || elsewhere < 0n ? 0n : elsewhere);
  return money(left > 0n ? left : 0n, charge.currency);
}
