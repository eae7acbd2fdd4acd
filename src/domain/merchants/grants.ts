import type { AddOnLine } from "@/domain/add-ons/lines";
import type { Period } from "@/domain/periods";
import { addDays, earliest } from "@/domain/time";
import type { Agreement } from "./agreement";

/** When a line holds, by the merchant's agreements alone. */
export interface Grant {
  line: AddOnLine;
  from: Date;
  until: Date | null;
}

/** `agreements` are oldest first. A line that several hold is granted once. */
export function grantsOf(agreements: readonly Agreement[]): Grant[] {
  const grants = new Map<string, Grant>();
  for (const [index, { addOns = [], effectiveFrom, endsAt, test, subscriptionId }] of agreements.entries()) {
    const nextFrom = agreements[index + 1]?.effectiveFrom;
    // Recorded terms that were corrected from their first day never held.
    if (!subscriptionId && nextFrom?.getTime() === effectiveFrom.getTime()) continue;
    for (const line of addOns) {
      const from = grants.get(line.id)?.from ?? effectiveFrom;
      // Nothing is paid under a test, so nothing outlives one.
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

export const holdsAt = ({ from, until }: Grant, time: Date): boolean =>
  from <= time && (!until || time < until);

/**
 * The units that add-ons put on top of a meter's allowance under one agreement. Those paid once count in the period
 * in which they are bought and in each that starts before they expire.
 */
export function extraUnits(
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

/** What is paid once under the terms that begin at this moment. Terms recorded for the same moment replace it. */
export const paidOnceFrom = (agreements: readonly Agreement[], start: Date): AddOnLine[] =>
  agreements
    .findLast(({ effectiveFrom }) => effectiveFrom.getTime() === start.getTime())
    ?.addOns?.filter(({ recurs }) => !recurs) ?? [];
