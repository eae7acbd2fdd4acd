// Works out each charge's ceiling: how much of it can still be credited or refunded. Every request for a
// credit or a refund of a charge is checked with these functions, under the merchant's lock.

import { addUp } from "@/domain/collections";
import { totalOf } from "@/domain/invoices/compose-lines";
import { isBilled } from "@/domain/invoices/lifecycle";
import { coveredAmount, type Money, money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { type ChargeWithSale, prorationOf, shopifyChargeIdOf } from "@/server/books/charges";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import { loadIssuedDocuments } from "@/server/books/invoices";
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
  /** Overpayments that finance has moved to the balance. */
  prepaid: Money[];
}

/** Loads a merchant's credit history. `exceptNoteId` leaves out a note that is itself being checked. */
export async function loadCreditHistory(
  db: Tx,
  billing: Billing,
  exceptNoteId?: string,
): Promise<CreditHistory> {
  const merchantId = billing.merchant.id;
  const issued = await loadIssuedDocuments(db, billing.merchant);
  return {
    billing,
    ...issued,
    charges: await db.charge.findMany({
      where: { merchantId, status: "active" },
      include: { sale: true },
      orderBy: [{ createdAt: "desc" }, { number: "desc" }],
    }),
    notes: issued.notes.filter(({ id }) => id !== exceptNoteId),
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
 * Returns how much the corrections on approved invoices have given back for a period, or for one part of it.
 */
export function returnedByCorrections(
  invoices: readonly StoredInvoice[],
  currency: string,
  periodIndex: number,
  part?: string,
): bigint {
  const lines = invoices
    .filter(isBilled)
    .flatMap((invoice) => invoice.lines)
    .filter(
      ({ kind, amount, settles }) =>
        kind === "correction" &&
        amount?.startsWith("-") &&
        settles?.periodIndex === periodIndex &&
        (part ?? settles.part) === settles.part,
    );
  return -totalOf(lines, currency).minor;
}

/**
 * Returns the part of a period's corrections that counts against this charge. The corrections are taken from
 * the period's newest charge first.
 */
function correctionsAgainstCharge({ invoices, charges, notes }: CreditHistory, charge: Charge): bigint {
  const periodOfCharge = ({ invoiceId }: Charge) => invoices.find(({ id }) => id === invoiceId)?.periodIndex;
  const periodIndex = periodOfCharge(charge);
  if (periodIndex === undefined) return 0n;
  const newer = charges
    .slice(
      0,
      charges.findIndex(({ id }) => id === charge.id),
    )
    .filter((each) => periodOfCharge(each) === periodIndex);
  // A balance paid out of this charge came from those same corrections, so it must not count twice.
  const paidOut = notes.filter(({ chargeId, source }) => chargeId === charge.id && source.kind === "balance");
  return coveredAmount(
    returnedByCorrections(invoices, charge.currency, periodIndex) -
      addUp([...newer, ...paidOut].map(({ amount }) => amount)),
    charge.amount,
  );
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
  const left =
    amountLeftIgnoringPending(history, charge) -
    addUp([
      ...pendingRefundsOn(history, charge).map(({ amount }) => amount),
      ...unmatchedAdjustmentsOn(history, charge).map((each) => amountTakenFrom(charge, each)),
      expectedProration(history, charge)?.minor ?? 0n,
      isForBalance ? 0n : correctionsAgainstCharge(history, charge),
    ]);
  return money(left > 0n ? left : 0n, charge.currency);
}
