import { merchantStatus } from "@/domain/merchants/merchant";
import { contains, firstPeriodIndex, openPeriodIndex, type Period, periodByIndex } from "@/domain/periods";
import { planEntitlementsOf } from "@/server/accounts/entitlements";
import { accountOf, loadMerchant, type MerchantWithTerms } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { unitsUsedIn, usageWindow } from "./counters";
import { loadUsage } from "./load-usage";

const PERIODS_SHOWN = 12;

export interface MeterState {
  meter: string;
  used: number;
  limit: number;
  overage: number;
}

/** Returns the usage, limit and overage of each of a merchant's meters, counted as the gate counts them. */
export async function meterStates(db: Tx, merchant: MerchantWithTerms, now: Date): Promise<MeterState[]> {
  const states = [];
  for (const [meter, limit] of Object.entries((await planEntitlementsOf(db, merchant, now)).limits)) {
    const used = await unitsUsedIn(db, merchant.id, meter, usageWindow(merchant, now));
    states.push({
      meter,
      used,
      limit,
      overage: merchantStatus(merchant, now) === "trial" ? 0 : Math.max(0, used - limit),
    });
  }
  return states;
}

export interface MeterView extends MeterState {
  /** The usage of recent periods, oldest first and ending with the open period. */
  periods: { period: Period; used: number }[];
}

export async function viewUsage({ db, clock }: Services, merchantId: string): Promise<MeterView[]> {
  const now = clock.now();
  const merchant = await loadMerchant(db, merchantId);
  const states = await meterStates(db, merchant, now);
  const account = accountOf(merchant);
  if (!account) return states.map((state) => ({ ...state, periods: [] }));

  const { calendar } = account;
  const last = openPeriodIndex(calendar, now);
  const first = Math.max(firstPeriodIndex(calendar), last - PERIODS_SHOWN + 1);
  const periods = Array.from({ length: last - first + 1 }, (_, offset) =>
    periodByIndex(calendar, first + offset),
  );
  const slices = await loadUsage(db, merchantId, account, {
    start: periodByIndex(calendar, first).start,
    end: periodByIndex(calendar, last).end,
  });
  return states.map((state) => ({
    ...state,
    periods: periods.map((period) => ({
      period,
      used: slices.reduce(
        (total, { meter, from, quantity }) =>
          total + (meter === state.meter && contains(period, from) ? quantity : 0),
        0,
      ),
    })),
  }));
}
