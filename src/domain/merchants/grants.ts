import type { AddOnLine } from "@/domain/add-ons/lines";
import type { Period } from "@/domain/periods";
import { addDays, earliest } from "@/domain/time";
import type { Agreement } from "./agreement";

/** The time during which a merchant holds an add-on line, worked out from their agreements alone. */
export interface Grant {
  line: AddOnLine;
  from: Date;
  until: Date | null;
}

/**
 * Works out when each add-on line starts and ends. A line that appears in several agreements gives one grant.
 * `agreements` must be oldest first.
 */
export function grantsOf(agreements: readonly Agreement[]): Grant[] {
  const grants = new Map<string, Grant>();
  for (const [index, { addOns = [], effectiveFrom, endsAt, test, subscriptionId }] of agreements.entries()) {
    const nextFrom = agreements[index + 1]?.effectiveFrom;
    // Terms that staff recorded, then replaced from the same start, were never in force.
    if (!subscriptionId && nextFrom?.getTime() === effectiveFrom.getTime()) continue;
    for (const line of addOns) {
      const from = grants.get(line.id)?.from ?? effectiveFrom;
      // A test subscription pays for nothing, so even its one-time add-ons end with the plan.
      const withPlan = line.recurs || test ? [endsAt, nextFrom] : [];
      grants.set(line.id, {
        line,
        from,
        until: earliest([...withPlan, line.expiresAfterDays ? addDays(from, line.expiresAfterDays) : null]),
      });
    }
  }
  return [...grants.values()];
}

export const isGrantActiveAt = ({ from, until }: Grant, time: Date): boolean =>
  from <= time && (!until || time < until);

/**
 * Returns the units that add-ons add to a meter's allowance in one period, under one agreement. A one-time
 * add-on counts in the period in which it is bought, and in each period that starts before it expires.
 */
export function addOnAllowanceUnits(
  agreements: readonly Agreement[],
  agreement: Agreement,
  meter: string,
  { start }: Period,
): number {
  const paidOnce = grantsOf(agreements).filter(
    ({ line, from, until }) => !line.recurs && from <= agreement.effectiveFrom && (!until || until > start),
  );
  return [
    ...(agreement.addOns ?? []).filter((line) => line.recurs),
    ...paidOnce.map(({ line }) => line),
  ].reduce((units, { limits }) => units + (Object.hasOwn(limits, meter) ? (limits[meter] ?? 0) : 0), 0);
}

/**
 * Returns the one-time add-on lines of the agreement that begins exactly at `start`. New terms recorded for
 * the same moment would replace that agreement, and these lines with it.
 */
export const oneTimeAddOnsStartingAt = (agreements: readonly Agreement[], start: Date): AddOnLine[] =>
  agreements
    .findLast(({ effectiveFrom }) => effectiveFrom.getTime() === start.getTime())
    ?.addOns?.filter(({ recurs }) => !recurs) ?? [];
