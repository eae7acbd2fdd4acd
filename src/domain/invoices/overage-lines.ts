import { groupBy } from "@/domain/collections";
import { type Agreement, agreementAt, isOnTrial } from "@/domain/merchants/agreement";
import { extraUnits } from "@/domain/merchants/grants";
import type { Money } from "@/domain/money";
import { contains, type Period, periodByIndex, periodIndexAt } from "@/domain/periods";
import { priceOverage } from "@/domain/plans/overage";
import type { Account } from "./account";

/** The units of one meter from a moment on, during which neither the period nor the terms change. */
export interface UsageSlice {
  meter: string;
  from: Date;
  quantity: number;
}

export interface OverageLine {
  kind: "overage";
  meter: string;
  planName: string;
  /** In the period so far, when these terms ended. */
  used: number;
  included: number;
  units: number;
  amount: Money;
}

/** Undefined on trial and between plans, when usage is free and counts toward no allowance. */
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
    const included = allowance.included + extraUnits(account.agreements, agreement, meter, period);
    if (used <= included || agreement.shopifyMeters?.includes(meter)) continue;
    const [from, to] = [Math.max(0, before - included), used - included];
    const amount = priceOverage(overage, to, terms.currency, from);
    lines.push({ kind: "overage", meter, planName, used, included, units: to - from, amount });
  }
  return lines;
}

/** Units count through a period, and each is priced by the terms in force when it was used. `usage` is oldest first. */
export function overageLines(account: Account, range: Period, usage: readonly UsageSlice[]): OverageLine[] {
  const slices = usage.filter(({ from }) => contains(range, from));
  return [
    ...groupBy(slices, ({ meter, from }) => `${periodIndexAt(account.calendar, from)} ${meter}`).values(),
  ].flatMap((ofMeter) => linesOfMeter(account, ofMeter));
}
