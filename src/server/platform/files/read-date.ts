import type { FileLocale } from "@/domain/file-options";
import { DAY_MS, formatDay, MINUTE_MS } from "@/domain/time";
import { AmbiguousCellError, type Cell, cellText, InvalidCellError, quoteCell } from "./cell";
import { monthNumberOf } from "./month-names";

type DateOrder = NonNullable<FileLocale["dateOrder"]>;
type Day = [year: number, month: number, day: number];

// The UTC offsets of unambiguous time zone abbreviations. CST, BST and IST each have several meanings, so
// they are refused.
const ZONE_HOURS: Record<string, number> = {
  Z: 0,
  UTC: 0,
  GMT: 0,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
  JST: 9,
  AEST: 10,
  AEDT: 11,
  EST: -5,
  EDT: -4,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
};

const TIME =
  /(?:T|,? (?:at |um )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(.*)$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const EARLIEST = Date.UTC(1970, 0, 2);
const LATEST = Date.UTC(2200, 0, 1);

function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}

function midnightOf([year, month, day]: Day): number {
  const time = new Date(Date.UTC(year, month - 1, day));
  const exists =
    time.getUTCFullYear() === year && time.getUTCMonth() === month - 1 && time.getUTCDate() === day;
  return exists ? time.getTime() : Number.NaN;
}

function orderProvedBy(first: number, second: number): DateOrder | undefined {
  if (first > 12 === second > 12) return undefined;
  return first > 12 ? "day-first" : "month-first";
}

/** Returns the order of day and month if the cell allows only one order, as 25/04/2026 does. */
export function detectDateOrder(cell: Cell): DateOrder | undefined {
  const [, first, , second] = YEAR_LAST.exec(cellText(cell).replace(TIME, "")) ?? [];
  return first ? orderProvedBy(Number(first), Number(second)) : undefined;
}

function parseNumericDay(text: string, { dateOrder }: FileLocale): Day | null {
  const [, a, separator, b, year] = YEAR_LAST.exec(text) ?? [];
  if (!year) return null;
  const [first, second] = [Number(a), Number(b)];
  const dayFirst: Day = [fullYear(year), second, first];
  const monthFirst: Day = [fullYear(year), first, second];
  const order = dateOrder ?? orderProvedBy(first, second);
  if (!order && first !== second && midnightOf(dayFirst)) {
    const [one, other] = [dayFirst, monthFirst].map((day) => formatDay(new Date(midnightOf(day))));
    const message = `"${text}" could be ${one} or ${other}, and nothing in the file settles it.`;
    throw new AmbiguousCellError(
      "dateOrder",
      message,
      separator === "." ? { dateOrder: "day-first" } : undefined,
    );
  }
  return order === "month-first" ? monthFirst : dayFirst;
}

/** Parses a date that names its month: "5 March 2026", "Mar 5th, 2026", "05-Mar-26" or "Thu, 05 Mar 2026". */
function parseDayWithMonthName(text: string): Day | null {
  const numbers = text.match(/\d+/g) ?? [];
  // Use the last month name, because a weekday comes first and can look like a month ("mar." is Tuesday in
  // French).
  const month = text
    .match(/\p{L}{3,}/gu)
    ?.map(monthNumberOf)
    .findLast(Boolean);
  const [first, second] = numbers;
  if (!month || !first || !second || numbers.length > 2) return null;
  return first.length === 4
    ? [Number(first), month, Number(second)]
    : [fullYear(second), month, Number(first)];
}

function readDay(text: string, locale: FileLocale): number {
  const iso = YEAR_FIRST.exec(text);
  const day: Day | null = iso
    ? [Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5])]
    : (parseNumericDay(text, locale) ?? parseDayWithMonthName(text));
  return day ? midnightOf(day) : Number.NaN;
}

function zoneMinutes(zone: string): number {
  if (zone === "") return 0;
  const [, sign, hours, minutes = "0"] =
    /^(?:UTC|GMT)? ?([+-])(\d\d?):?([0-5]\d)?(?: \(.*\)| UTC)?$/i.exec(zone) ?? [];
  if (sign && Number(hours) <= 14) return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
  const named = ZONE_HOURS[zone.toUpperCase()];
  if (named === undefined)
    throw new InvalidCellError(
      `The time zone ${quoteCell(zone)} is unknown or has several meanings. Use an offset such as -0500.`,
    );
  return named * 60;
}

function readTime([, h, minute, second = "0", fraction = "", half, zone = ""]: RegExpExecArray): number {
  if (Number(h) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return Number.NaN;
  const hour = half ? (Number(h) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(h);
  const minutes = hour * 60 + Number(minute) - zoneMinutes(zone);
  return minutes * MINUTE_MS + Number(second) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
}

const toWholeSecond = (time: number): number => Math.round(time / 1000) * 1000;

function readInstant(text: string, locale: FileLocale): number {
  // A bare number is a spreadsheet's serial date, or Unix time in seconds or milliseconds.
  if (/^[2-7]\d{4}([.,]\d+)?$/.test(text))
    return toWholeSecond(SPREADSHEET_EPOCH + Number(text.replace(",", ".")) * DAY_MS);
  if (/^\d{9,10}$/.test(text)) return Number(text) * 1000;
  if (/^\d{12,13}$/.test(text)) return Number(text);
  const time = TIME.exec(text);
  return time ? readDay(text.slice(0, time.index), locale) + readTime(time) : readDay(text, locale);
}

/** Parses a date in any common format, with or without a time. A date without a time zone is read as UTC. */
export function readDate(cell: Cell, locale: FileLocale): Date {
  const text = cellText(cell).replace(/^'/, "");
  const time =
    cell instanceof Date
      ? toWholeSecond(cell.getTime())
      : text.length < 100
        ? readInstant(text, locale)
        : Number.NaN;
  if (time >= EARLIEST && time < LATEST) return new Date(time);
  const asOrdered = locale.dateOrder && detectDateOrder(cell) ? ` when read ${locale.dateOrder}` : "";
  throw new InvalidCellError(`${quoteCell(cell)} is not a date${asOrdered}.`);
}
