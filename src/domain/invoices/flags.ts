import { describeMissingRate, type MissingRate } from "@/domain/exchange-rates";
import { formatMoney, type Money, money, parseMoney } from "@/domain/money";
import { plural } from "@/domain/text";
import type { CalculatedInvoice } from "./calculate-invoice";

export const FLAG_LABELS = {
  missing_rate: "Missing rate",
  jump: "Jump",
  total_used: "Total used",
  over_cap: "Over the cap",
  frozen: "Frozen shop",
  uncollectable: "No subscription",
  ending: "Ending",
  negative: "Negative",
  adjusted: "Adjusted",
  credited: "Credited",
  other_currency: "Other currency",
} as const;

/** A reason for a person to review a draft invoice before it is approved. */
export interface Flag {
  kind: keyof typeof FLAG_LABELS;
  reason: string;
  rate?: MissingRate;
}

/**
 * The flags that warn of no wrong charge. "ending" and "uncollectable" say only that the subscription is ending or
 * has ended, which is the very reason for a settlement. A "negative" draft lowers what the settlement charges.
 */
const FLAGS_THAT_ALLOW_SETTLEMENT: readonly Flag["kind"][] = ["ending", "uncollectable", "negative"];

/** Returns the flags that keep a settlement from approving a draft. */
export const flagsThatStopSettlement = (flags: readonly Flag[]): Flag[] =>
  flags.filter(({ kind }) => !FLAGS_THAT_ALLOW_SETTLEMENT.includes(kind));

interface FlagContext {
  amount: Money | null;
  previous: Money | null;
  /** Includes the rates missing for earlier periods, whose corrections cannot be calculated without them. */
  missingRates: readonly MissingRate[];
  isAdjusted: boolean;
  /** True if the invoice returns fees for a period that already has a credit note. */
  mayRepeatCredit: boolean;
  shop: "open" | "frozen" | "unsubscribed";
  /** The reason that the subscription may soon accept no more charges, or null. */
  ending: string | null;
}

/** Lists the reasons that a draft invoice needs review. */
export function flagsOf({ terms, orders, currency, lines }: CalculatedInvoice, facts: FlagContext): Flag[] {
  const { amount, previous, shop, ending } = facts;
  const due = amount?.minor ?? 0n;
  const totalUsed = orders.filter(({ reason, working }) => reason === "charged" && working.totalUsed).length;
  const cap = terms.cap && parseMoney(terms.cap.amount, currency);
  // The increase must also exceed the base fee, so that 1.00 to 3.00 is not flagged. Using the base fee
  // avoids a threshold for each currency.
  const isJump =
    previous && due > 2n * previous.minor && due - previous.minor > parseMoney(terms.baseFee, currency).minor;

  const reasons: Record<Exclude<Flag["kind"], "missing_rate">, string | false | null> = {
    jump: isJump && `More than double the last period's ${formatMoney(previous)}.`,
    total_used:
      totalUsed > 0 &&
      `No subtotal is stated for ${plural(totalUsed, "charged order")}, so the total is used.`,
    over_cap:
      cap &&
      due > cap.minor &&
      `${formatMoney(money(due - cap.minor, currency))} is over the cap, and waits for room. Offer a higher cap.`,
    frozen: shop === "frozen" && "The shop is frozen or closed. Nothing is collected until it reopens.",
    uncollectable: shop === "unsubscribed" && due > 0n && "No subscription is left to post it to.",
    ending: due > 0n && ending,
    negative: due < 0n && "The merchant is owed money. It is carried to the next invoice.",
    adjusted: facts.isAdjusted && "Finance has added a line.",
    credited:
      facts.mayRepeatCredit &&
      "It corrects a period for which money has already gone back. Check that it is not for the same thing.",
    other_currency:
      lines.some((line) => line.amount && line.amount.currency !== currency) &&
      "A line in another currency is not in the total.",
  };
  return [
    ...facts.missingRates.map((rate) => ({
      kind: "missing_rate" as const,
      reason: describeMissingRate(rate),
      rate,
    })),
    ...Object.entries(reasons).flatMap(([kind, reason]) =>
      reason ? { kind: kind as Flag["kind"], reason } : [],
    ),
  ];
}
