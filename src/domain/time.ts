export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export function addDays(time: Date, days: number): Date {
  return new Date(time.getTime() + days * DAY_MS);
}

/** Adds calendar months in UTC. If the resulting month is too short for the day, its last day is used. */
export function addMonths(time: Date, months: number): Date {
  const result = new Date(time);
  result.setUTCMonth(time.getUTCMonth() + months + 1, 0);
  result.setUTCDate(Math.min(time.getUTCDate(), result.getUTCDate()));
  return result;
}

export function later(a: Date, b: Date): Date {
  return a > b ? a : b;
}

export function earliest(times: readonly (Date | null | undefined)[]): Date | null {
  return times.reduce<Date | null>((first, time) => (time && (!first || time < first) ? time : first), null);
}

/** Formats the UTC day, as in "2026-03-08". */
export function isoDay(time: Date): string {
  return time.toISOString().slice(0, 10);
}

/** Returns midnight UTC at the start of a day written as "2026-03-08". */
export function startOfDay(day: string): Date {
  return new Date(`${day}T00:00:00Z`);
}

/** Formats the UTC month, as in "Mar 2026". */
export function formatMonth(time: Date): string {
  return `${MONTHS[time.getUTCMonth()]} ${time.getUTCFullYear()}`;
}

/** Formats the UTC day, as in "8 Mar 2026". */
export function formatDay(time: Date): string {
  return `${time.getUTCDate()} ${formatMonth(time)}`;
}

/** Formats a time, as in "8 Mar 2026, 14:05 UTC". */
export function formatTime(time: Date): string {
  return `${formatDay(time)}, ${time.toISOString().slice(11, 16)} UTC`;
}

/** Formats the time elapsed, as in "3 minutes ago". */
export function formatAge(time: Date, now: Date): string {
  const elapsed = now.getTime() - time.getTime();
  const units = [
    ["day", DAY_MS],
    ["hour", HOUR_MS],
    ["minute", MINUTE_MS],
  ] as const;
  const [unit, length] = units.find(([, ms]) => elapsed >= ms) ?? [];
  return unit && length
    ? new Intl.RelativeTimeFormat("en").format(-Math.floor(elapsed / length), unit)
    : "just now";
}
