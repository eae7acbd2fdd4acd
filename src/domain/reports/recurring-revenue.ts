import type { Agreement } from "@/domain/merchants/agreement";
import { agreementAt, isOnTrial } from "@/domain/merchants/agreement";
import type { Money } from "@/domain/money";
import { money, subtract } from "@/domain/money";
import { proportion } from "@/domain/rounding";
import type { PricedTerms } from "@/domain/subscriptions/proration";
import { discountedBaseFee } from "@/domain/subscriptions/proration";
import { addDays, earliest } from "@/domain/time";
import type { Measure, ReportEntry } from "./measures";

/**
 * Returns a plan's monthly recurring revenue. A 30-day fee counts as one month, and an annual fee as twelve.
 */
export function monthlyRecurringRevenue(priced: PricedTerms): Money {
  const { minor, currency } = discountedBaseFee(priced);
  return money(priced.terms.interval === "annual" ? proportion(minor, 1n, 12n) : minor, currency);
}

export interface PlanHistory {
  /** An agreement that earns no revenue, such as a test, must be given as ending at the moment it began. */
  agreements: readonly Agreement[];
  freezes: readonly { start: Date; end: Date | null }[];
}

/** Returns every moment, past or future, at which a merchant's recurring revenue can change. */
export function mrrChangeTimes({ agreements, freezes }: PlanHistory): Date[] {
  const times = [
    ...agreements.flatMap(({ effectiveFrom, endsAt, trialEndsAt, discountEndsAt }) => [
      effectiveFrom,
      endsAt,
      trialEndsAt,
      discountEndsAt,
    ]),
    ...freezes.flatMap(({ start, end }) => [start, end]),
  ];
  return [...new Set(times.flatMap((time) => time?.getTime() ?? []))]
    .sort((a, b) => a - b)
    .map((time) => new Date(time));
}

function valueAt(agreements: readonly Agreement[], time: Date): (Money & { plan: string }) | null {
  const agreement = agreementAt(agreements, time);
  if (!agreement || isOnTrial(agreement, time)) return null;
  const { terms, discount = null, discountEndsAt, planName } = agreement;
  return {
    ...monthlyRecurringRevenue({
      terms,
      discount: discountEndsAt && time >= discountEndsAt ? null : discount,
    }),
    plan: planName,
  };
}

/**
 * Returns the changes to a merchant's monthly recurring revenue up to `now`. The changes up to any moment add
 * up to the revenue at that moment. A freeze subtracts the revenue, and a reopening adds it back.
 */
export function mrrMovementsOf(history: PlanHistory, now: Date): ReportEntry[] {
  const facts: ReportEntry[] = [];
  let before = null as ReturnType<typeof valueAt>;
  let wasFrozen = false;
  for (const at of mrrChangeTimes(history).filter((time) => time <= now)) {
    const after = valueAt(history.agreements, at);
    const isFrozen = history.freezes.some(({ start, end }) => start <= at && (!end || at < end));
    const label = [...new Set([before?.plan, after?.plan])].filter(Boolean).join(" to ");
    const move = (measure: Measure, value: Money | null, sign = 1n) =>
      value?.minor &&
      facts.push({ measure, at, label, amount: sign * value.minor, currency: value.currency });
    const isSame: boolean = before?.minor === after?.minor && before?.currency === after?.currency;
    if (wasFrozen && !(isFrozen && isSame)) move("mrr_frozen", before);
    if (!before) move("mrr_new", after);
    else if (!after) move("mrr_churn", before, -1n);
    else if (before.currency === after.currency)
      move(after.minor > before.minor ? "mrr_expansion" : "mrr_contraction", subtract(after, before));
    else {
      move("mrr_contraction", before, -1n);
      move("mrr_expansion", after);
    }
    if (isFrozen && !(wasFrozen && isSame)) move("mrr_frozen", after, -1n);
    [before, wasFrozen] = [after, isFrozen];
  }
  return facts;
}

const CONVERTS_WITHIN_DAYS = 30;

/**
 * Returns the report entries for a trial that has ended, and for its conversion if it converted. Both are
 * dated at the trial's end, so that a month's conversion rate is for the trials that ended in that month.
 */
export function trialReportEntries(history: PlanHistory, trialEndsAt: Date, now: Date): ReportEntry[] {
  if (trialEndsAt > now) return [];
  const limit = earliest([now, addDays(trialEndsAt, CONVERTS_WITHIN_DAYS)]) ?? now;
  const plan = [trialEndsAt, ...mrrChangeTimes(history)]
    .filter((time) => time >= trialEndsAt && time <= limit)
    .map((time) => valueAt(history.agreements, time)?.plan)
    .find(Boolean);
  const fact = {
    at: trialEndsAt,
    amount: 1n,
    currency: "",
    label: plan ? `Went on to ${plan}` : "Chose no plan",
  };
  return [
    { ...fact, measure: "trial_ended" },
    ...(plan ? [{ ...fact, measure: "trial_converted" as const }] : []),
  ];
}
