import { prorateShareChanges, splitBaseFee } from "@/domain/add-ons/lines";
import type { CreditableCharge } from "@/domain/credits/creditable-amounts";
import { shareNameFromLineTitle } from "@/domain/invoices/describe-invoice";
import { agreementAt } from "@/domain/merchants/agreement";
import { amountOf, coveredAmount, money, sum } from "@/domain/money";
import { allocate } from "@/domain/rounding";
import { discountedBaseFee } from "@/domain/subscriptions/proration";
import type { StoredCreditNote } from "@/server/books/documents";
import type { Charge } from "@/server/platform/generated/client";
import type { CreditHistory } from "./ceilings";

/**
 * Splits a base-fee charge among the plan and its recurring add-ons, with what is left to give back on each.
 * The charge for an upgrade is split among the lines whose price rose. Empty if there are no such add-ons.
 */
export function sharesOfCharge(
  { billing, notes, invoices }: CreditHistory,
  charge: Charge,
): CreditableCharge["shares"] {
  const { subscriptions, merchant } = billing;
  const own = subscriptions.find(({ id }) => id === charge.subscriptionId);
  if (charge.kind !== "recurring" || !own?.addOns.some((line) => line.recurs)) return [];

  const { currency, periodStart } = charge;
  const isUpgrade = charge.amount < discountedBaseFee(own).minor && periodStart;
  const old = isUpgrade ? agreementAt(merchant.agreements, new Date(periodStart.getTime() - 1)) : undefined;
  const before =
    old && old.subscriptionId !== own.id && old.terms.currency === currency
      ? splitBaseFee(old, old.planName, discountedBaseFee({ ...old, discount: old.discount ?? null }))
      : [];
  const grown = prorateShareChanges(before, splitBaseFee(own, own.name, discountedBaseFee(own)), 1, 1).filter(
    ({ amount }) => amount > 0n,
  );
  if (grown.length === 0) return [];

  // A credit note counts against a share if it names the share, or if it is for the invoice line that shows
  // it.
  const isFor = ({ share, source }: StoredCreditNote, name: string) => {
    const title =
      source.kind === "line"
        ? invoices.find(({ id }) => id === source.invoiceId)?.lines[source.line]?.title
        : undefined;
    return share === name || (title !== undefined && shareNameFromLineTitle(title) === name);
  };
  const amounts = allocate(
    charge.amount,
    grown.map(({ amount }) => amount),
  );
  return grown.map(({ name }, index) => {
    const amount = money(amounts[index] ?? 0n, currency);
    const given = sum(
      notes.filter((note) => note.chargeId === charge.id && isFor(note, name)).map(amountOf),
      currency,
    );
    return { name, amount, left: money(amount.minor - coveredAmount(given.minor, amount.minor), currency) };
  });
}
