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

/** A base fee's amount by line. That of an upgrade is split among the lines that grew. */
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

  // A line can also be given back from the invoice that shows it.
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
