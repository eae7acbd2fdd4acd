import { groupBy } from "@/domain/collections";
import { type Agreement, agreementAt, isOnTrial } from "@/domain/merchants/agreement";
import { addOnAllowanceUnits } from "@/domain/merchants/grants";
import type { Money } from "@/domain/money";
import { contains, type Period, periodByIndex, periodIndexAt } from "@/domain/periods";
import { priceOverage } from "@/domain/plans/overage";
import type { Account } from "./account";

/**
 * The units used on one meter in a stretch of time that starts at `from` and has one period and one set of
 * terms.
 */
export interface UsageSlice {
  meter: string;
  from: Date;
  quantity: number;
}

export interface OverageLine {
  kind: "overage";
  meter: string;
  planName: string;
  /** The units used from the start of the period until these terms, or the period, ended. */
  used: number;
  included: number;
  units: number;
  amount: Money;
}

/**
 * Returns the agreement that prices usage at `time`. Undefined before billing starts, during a trial and
 * between plans, when usage is free and counts toward no allowance.
 */
export function meteredAgreementAt({ calendar, agreements }: Account, time: Date): Agreement | undefined {
  if (time < calendar.billingStartsAt || time < calendar.anchors[0]) return undefined;
  const agreement = agreementAt(agreements, time);
  return agreement && !isOnTrial(agreement, time) ? agreement : undefined;
}

function linesOfMeter(account: Account, slices: readonly UsageSlice[]): OverageLine[] {
  const lines: OverageLine[] = [];
  let used = 0;
  for (const [agreement, own] of groupBy(slices, ({ from }) => meteredAgreementAt(account, from))) {
    if (!agreement) continue;
    const before = used;
    used += own.reduce((total, { quantity }) => total + quantity, 0);
    const { planName, terms } = agreement;
    const allowance = terms.allowances.find(({ meter }) => meter === own[0]?.meter);
    if (!allowance || !own[0]) continue;
    const { meter, overage } = allowance;
    const period = periodByIndex(account.calendar, periodIndexAt(account.calendar, own[0].from));
    const included = allowance.included + addOnAllowanceUnits(account.agreements, agreement, meter, period);
    if (used <= included || agreement.shopifyMeters?.includes(meter)) continue;
    const [from, to] = [Math.max(0, before - included), used - included];
    const amount = priceOverage(overage, to, terms.currency, from);
    lines.push({ kind: "overage", meter, planName, used, included, units: to - from, amount });
  }
  return lines;
}

/**
 * Returns an invoice's overage lines. Usage accumulates over a whole period, and each unit is priced by the
 * terms in force when it was used. `usage` must be oldest first.
 */
export function overageLines(account: Account, range: Period, usage: readonly UsageSlice[]): OverageLine[] {
  const slices = usage.filter(({ from }) => contains(range, from));
  return [
    ...groupBy(slices, ({ meter, from }) => `${periodIndexAt(account.calendar, from)} ${meter}`).values(),
  ].flatMap((ofMeter) => linesOfMeter(account, ofMeter));
}
