// Decides what a settlement charges and what it leaves owed. The screens that warn of a settlement and the
// settlement itself both use this plan.

import { type BilledLine, totalOf } from "@/domain/invoices/compose-lines";
import { FLAG_LABELS, type Flag, flagsThatStopSettlement } from "@/domain/invoices/flags";
import { isInReview } from "@/domain/invoices/lifecycle";
import { formatMoney, type Money, money, subtract, sum } from "@/domain/money";
import { plural } from "@/domain/text";
import { isChargeWithoutApproval } from "@/server/books/billing-channel";
import type { Tx } from "@/server/platform/db";
import { type Books, isSealed, wasVoided } from "./books";
import { periodsToClose } from "./close-periods";
import { draftContentOf, type EarlierDraft } from "./draft-content";
import { type Arrears, owedInArrears } from "./owed-in-arrears";
import { hasSomethingToBill } from "./write-draft";

/** A draft as a settlement would find it. Its id is null if the settlement has yet to make it. */
interface ForeseenDraft extends EarlierDraft {
  id: string | null;
  lines: readonly BilledLine[];
  flags: readonly Flag[];
}

/** The settlement of one currency's arrears. */
interface Settlement extends Arrears {
  /** Whether the subscription could take a charge now, if no draft needed review. */
  isPossible: boolean;
  /** The drafts that the settlement approves, oldest first. */
  approves: ForeseenDraft[];
  chargedNow: Money;
  /** The part of `owed` that is on drafts which finance has held. */
  held: Money;
  /** The part of `owed` that is on drafts which finance must review first. */
  inReview: Money;
  reviewReasons: string[];
}

/** Lists the drafts that would exist once every period was drafted up to now, oldest first. */
async function foreseeDrafts(db: Tx, books: Books): Promise<ForeseenDraft[]> {
  const stored = books.invoices.filter(isInReview);
  const drafts: ForeseenDraft[] = stored.filter((draft) => isSealed(books, draft));
  const unstored: ForeseenDraft[] = [];
  const toDraft = [...periodsToClose(books), books.periods.at(-1)];
  for (const period of books.periods) {
    const { index: periodIndex, currency } = period;
    const isInterim = period.period.end > books.now;
    const existing = stored.find((draft) => draft.periodIndex === periodIndex && !isSealed(books, draft));
    if (!existing && !toDraft.includes(period)) continue;
    const content = await draftContentOf(db, books, period, isInterim, existing?.adjustments ?? [], unstored);
    if (!existing && !hasSomethingToBill(content, isInterim)) continue;
    const { data, lines, flags } = content;
    const { id = null, status = "draft" } = existing ?? {};
    const draft = { id, status, periodIndex, currency, amount: data.amount, lines, flags };
    drafts.push(draft);
    if (!existing) unstored.push(draft);
  }
  return drafts;
}

/**
 * Returns what a draft adds to the arrears. A balance in the merchant's favour is left out, because collection
 * sets it against whichever invoice is charged first.
 */
function owedOn({ amount, lines, currency }: ForeseenDraft): Money {
  if (amount === null) return money(0n, currency);
  const { minor: balance } = totalOf(
    lines.filter(({ kind }) => kind === "balance"),
    currency,
  );
  return money(balance < 0n ? amount - balance : amount, currency);
}

/** Returns why a person must review a draft, as short labels. The list is empty if a settlement may approve it. */
function reviewReasonsOf(books: Books, { flags, periodIndex }: ForeseenDraft): string[] {
  return [
    ...flagsThatStopSettlement(flags).map(({ kind }) => FLAG_LABELS[kind]),
    ...(wasVoided(books, periodIndex) ? ["Voided before"] : []),
  ];
}

/** Returns how much of an amount can be charged now without the merchant's approval. */
function chargeableNow({ billing, channel, now }: Books, due: Money): Money {
  const plan = due.minor > 0n ? channel.planCollection(billing, due, now) : null;
  return plan && isChargeWithoutApproval(plan) ? plan.price : money(0n, due.currency);
}

function settlementOf(books: Books, arrears: Arrears, all: readonly ForeseenDraft[]): Settlement {
  const { currency } = arrears.owed;
  const total = (drafts: ForeseenDraft[]) => sum(drafts.map(owedOn), currency);
  const own = all.filter((draft) => draft.currency === currency && draft.amount !== null);
  const held = total(own.filter(({ status }) => status === "held"));
  const drafts = own.filter(({ status }) => status === "draft");
  const flagged = drafts.filter((draft) => reviewReasonsOf(books, draft).length > 0);
  // While a draft that gives money back awaits review, charging the other drafts would take more than is owed.
  const givesBack = flagged.some((draft) => owedOn(draft).minor < 0n);
  const waiting = givesBack ? drafts : flagged;
  const due = subtract(arrears.owed, held);
  const isPossible = chargeableNow(books, due).minor > 0n;
  const onWaiting = total(isPossible ? waiting : []);
  const inReview = isPossible && onWaiting.minor > due.minor ? due : onWaiting;
  return {
    ...arrears,
    isPossible,
    approves: drafts.filter((draft) => !waiting.includes(draft)),
    chargedNow: chargeableNow(books, subtract(due, inReview)),
    held,
    inReview,
    reviewReasons: [...new Set(waiting.flatMap((draft) => reviewReasonsOf(books, draft)))],
  };
}

/** Works out what a settlement would do now, for each currency that the merchant is billed in. It writes nothing. */
export async function planSettlement(db: Tx, books: Books): Promise<Settlement[]> {
  const drafts = await foreseeDrafts(db, books);
  return owedInArrears(books).map((arrears) => settlementOf(books, arrears, drafts));
}

/** Returns the amount that a settlement charges, or null if it charges nothing. A subscription has one currency. */
export function dueOnSettlement(plan: readonly Settlement[]): Money | null {
  return plan.find(({ chargedNow }) => chargedNow.minor > 0n)?.chargedNow ?? null;
}

/** Returns the sentences that tell staff what a settlement would charge now, and what would stay owed. */
export function describeSettlement(plan: readonly Settlement[]): string[] {
  return plan.flatMap(({ owed, chargedNow, held, inReview, reviewReasons, blockedPeriods }) => {
    const keep = subtract(owed, sum([chargedNow, held, inReview], owed.currency));
    return [
      chargedNow.minor > 0n &&
        `${formatMoney(chargedNow)} of fees is charged now, since the current subscription cannot be billed afterwards.`,
      inReview.minor > 0n &&
        `${formatMoney(inReview)} is not charged now, and stays owed, because finance must review it first (${reviewReasons.join(", ")}).`,
      inReview.minor > 0n &&
        "If no subscription can take that amount once finance has approved it, the merchant must agree to a one-time charge.",
      keep.minor > 0n &&
        `${formatMoney(keep)} cannot be charged on the current subscription, and stays owed.`,
      held.minor > 0n && `${formatMoney(held)} is held by finance, and is not charged.`,
      blockedPeriods > 0 &&
        `The fees of ${plural(blockedPeriods, "period")} await an exchange rate, and stay owed.`,
    ].flatMap((sentence) => sentence || []);
  });
}
