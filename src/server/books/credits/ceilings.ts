// What is left of each charge. Every path that gives money back asks here, under the merchant's lock.

import { addUp } from "@/domain/collections";
import { totalOf } from "@/domain/invoices/compose-lines";
import { isBilled } from "@/domain/invoices/lifecycle";
import { coveredAmount, type Money, money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { type PaidCharge, prorationOf, shopifyIdOf } from "@/server/books/charges";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import { loadIssuedDocuments } from "@/server/books/invoices";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";

/** What a merchant was charged, and all that has gone back or is on its way. */
export interface CreditHistory {
  billing: Billing;
  /** Those that Shopify accepted, newest first. */
  charges: PaidCharge[];
  notes: StoredCreditNote[];
  adjustments: PartnerTransaction[];
  invoices: StoredInvoice[];
  prepaid: Money[];
}

/** `exceptNoteId` leaves out a note that is itself being checked. */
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

export function couldAdjustCharge(
  { billing }: CreditHistory,
  { shopifyChargeId, createdAt }: PartnerTransaction,
  charge: PaidCharge,
): boolean {
  return (
    !charge.test &&
    charge.createdAt <= createdAt &&
    (!shopifyChargeId || shopifyChargeId === shopifyIdOf(billing, charge))
  );
}

export const unmatchedAdjustmentsOn = (dealings: CreditHistory, charge: PaidCharge): PartnerTransaction[] =>
  dealings.adjustments.filter(
    (each) =>
      (each.standing === "unclear" || each.standing === "open") &&
      each.gross < 0n &&
      couldAdjustCharge(dealings, each, charge),
  );

/** What has gone back in another currency cannot be subtracted, so it closes the charge. */
const takenFrom = (charge: Charge, { gross, currency }: PartnerTransaction): bigint =>
  currency === charge.currency ? -gross : charge.amount;

export const pendingRefundsOn = ({ notes }: CreditHistory, { id }: Charge): StoredCreditNote[] =>
  notes.filter(({ chargeId, status }) => chargeId === id && status === "awaiting_shopify");

/** Before refunds that are only awaited, and adjustments that nobody has matched. */
export function leftBeforePending({ notes, adjustments }: CreditHistory, charge: PaidCharge): bigint {
  const { id, amount, currency, sale } = charge;
  const worth = sale?.currency === currency && sale.gross < amount ? sale.gross : amount;
  return (
    worth -
    addUp(
      notes
        .filter(({ chargeId, status }) => chargeId === id && status !== "awaiting_shopify")
        .map((note) => note.amount),
    ) -
    addUp(adjustments.filter(({ chargeId }) => chargeId === id).map((each) => takenFrom(charge, each)))
  );
}

/** What Shopify is expected to give back by itself, until its adjustment has come. */
export function expectedProration({ billing, adjustments }: CreditHistory, charge: Charge): Money | null {
  const credit = prorationOf(billing, charge)?.credit;
  const hasCome = adjustments.some(
    ({ chargeId, standing }) => chargeId === charge.id && standing === "proration",
  );
  return credit?.minor && !hasCome ? credit : null;
}

/** What correcting lines on approved invoices have given back of a period, or of one part of it. */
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

/** A period's corrections come out of its charges, the newest first. */
function correctedOn({ invoices, charges, notes }: CreditHistory, charge: Charge): bigint {
  const periodOfCharge = ({ invoiceId }: Charge) => invoices.find(({ id }) => id === invoiceId)?.periodIndex;
  const periodIndex = periodOfCharge(charge);
  if (periodIndex === undefined) return 0n;
  const newer = charges
    .slice(
      0,
      charges.findIndex(({ id }) => id === charge.id),
    )
    .filter((each) => periodOfCharge(each) === periodIndex);
  // A balance that was paid out of this charge is those same corrections.
  const paidOut = notes.filter(({ chargeId, source }) => chargeId === charge.id && source.kind === "balance");
  return coveredAmount(
    returnedByCorrections(invoices, charge.currency, periodIndex) -
      addUp([...newer, ...paidOut].map(({ amount }) => amount)),
    charge.amount,
  );
}

/**
 * An unclear adjustment counts against every charge that it could be about, until a person says which.
 * `isForBalance` is for paying out the corrections themselves.
 */
export function ceilingOfCharge(dealings: CreditHistory, charge: PaidCharge, isForBalance: boolean): Money {
  const left =
    leftBeforePending(dealings, charge) -
    addUp([
      ...pendingRefundsOn(dealings, charge).map(({ amount }) => amount),
      ...unmatchedAdjustmentsOn(dealings, charge).map((each) => takenFrom(charge, each)),
      expectedProration(dealings, charge)?.minor ?? 0n,
      isForBalance ? 0n : correctedOn(dealings, charge),
    ]);
  return money(left > 0n ? left : 0n, charge.currency);
}
