// What is left of each charge. Every path that gives money back asks here, under the merchant's lock.

import type { Money } from "@/domain/money";
import { money } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";
import type { Billing } from "@/server/subscriptions/load-billing";
import type { StoredNote } from "./stored-note";
import { loadStandingNotes } from "./stored-note";

export interface PaidCharge extends Charge {
  sale: PartnerTransaction | null;
}

/** What a merchant was charged, and all that has gone back or is on its way. */
export interface Dealings {
  billing: Billing;
  /** Those that Shopify accepted, newest first. */
  charges: PaidCharge[];
  notes: StoredNote[];
  adjustments: PartnerTransaction[];
}

/** `exceptNoteId` leaves out a note that is itself being checked. */
export async function loadDealings(db: Tx, billing: Billing, exceptNoteId?: string): Promise<Dealings> {
  const merchantId = billing.merchant.id;
  return {
    billing,
    charges: await db.charge.findMany({
      where: { merchantId, status: "active" },
      include: { sale: true },
      orderBy: [{ createdAt: "desc" }, { number: "desc" }],
    }),
    notes: (await loadStandingNotes(db, merchantId)).filter(({ id }) => id !== exceptNoteId),
    adjustments: await db.partnerTransaction.findMany({ where: { merchantId, kind: "adjustment" } }),
  };
}

/** The id under which the Partner Dashboard shows a charge. All of a subscription's periods share one. */
export function shopifyIdOf(
  { subscriptions }: Billing,
  { shopifyId, sale, subscriptionId }: PaidCharge,
): string | null {
  return (
    sale?.shopifyChargeId ??
    shopifyId ??
    subscriptions.find(({ id }) => id === subscriptionId)?.shopifyId ??
    null
  );
}

export function couldComeFrom(
  { billing }: Dealings,
  { shopifyChargeId, createdAt }: PartnerTransaction,
  charge: PaidCharge,
): boolean {
  return (
    !charge.test &&
    charge.createdAt <= createdAt &&
    (!shopifyChargeId || shopifyChargeId === shopifyIdOf(billing, charge))
  );
}

export const unclearOn = (dealings: Dealings, charge: PaidCharge): PartnerTransaction[] =>
  dealings.adjustments.filter(
    (each) =>
      (each.standing === "unclear" || each.standing === "open") &&
      each.gross < 0n &&
      couldComeFrom(dealings, each, charge),
  );

/** What has gone back in another currency cannot be subtracted, so it closes the charge. */
const takenFrom = (charge: Charge, { gross, currency }: PartnerTransaction): bigint =>
  currency === charge.currency ? -gross : charge.amount;

const total = (amounts: bigint[]): bigint => amounts.reduce((all, amount) => all + amount, 0n);

export const awaitedOn = ({ notes }: Dealings, { id }: Charge): StoredNote[] =>
  notes.filter(({ chargeId, status }) => chargeId === id && status === "awaiting_shopify");

/** Before refunds that are only awaited, and adjustments that nobody has matched. */
export function leftForCertain({ notes, adjustments }: Dealings, charge: PaidCharge): bigint {
  const { id, amount, currency, sale } = charge;
  const worth = sale?.currency === currency && sale.gross < amount ? sale.gross : amount;
  return (
    worth -
    total(
      notes
        .filter(({ chargeId, status }) => chargeId === id && status !== "awaiting_shopify")
        .map((note) => note.amount),
    ) -
    total(adjustments.filter(({ chargeId }) => chargeId === id).map((each) => takenFrom(charge, each)))
  );
}

/** An unclear adjustment counts against every charge that it could be about, until a person says which. */
export function leftOf(dealings: Dealings, charge: PaidCharge): Money {
  const awaited = total(awaitedOn(dealings, charge).map(({ amount }) => amount));
  const unclear = total(unclearOn(dealings, charge).map((each) => takenFrom(charge, each)));
  const left = leftForCertain(dealings, charge) - awaited - unclear;
  return money(left > 0n ? left : 0n, charge.currency);
}
