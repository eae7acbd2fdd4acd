import Big from "big.js";
import { keysOf } from "@/domain/collections";
import { Refusal } from "@/domain/errors";
import { type ExchangeRate, exchangeRateSchema, rateKey } from "@/domain/exchange-rates";
import { describeRejection, type Spelling } from "@/domain/file-options";
import { formatCount, plural } from "@/domain/text";
import { isoDay } from "@/domain/time";
import { textOf } from "@/server/files/cell";
import type { FileSource } from "@/server/files/file-source";
import { columnMatcher } from "@/server/files/match-columns";
import { openTable } from "@/server/files/open-table";
import { readDate } from "@/server/files/read-date";
import { readNumber } from "@/server/files/read-number";
import { type RowCells, RowReader } from "@/server/files/read-rows";

const MAX_RATES = 100_000;

const HEADERS = {
  day: "date, day, rate date, datum",
  from: "from, from currency, base, base currency, source",
  to: "to, to currency, quote, quote currency, target",
  rate: "rate, exchange rate, fx rate, kurs",
};

type Field = keyof typeof HEADERS;
const matchColumns = columnMatcher(HEADERS);

function readRate(cells: RowCells<Field>): ExchangeRate {
  // A wrong day would price orders at the wrong rate, so a time and its zone do not move the date.
  const day = textOf(cells.require("day")).replace(/[T ]\d\d?:\d\d.*/, "");
  const parsed = exchangeRateSchema.safeParse({
    day: isoDay(readDate(day, cells.spelling)),
    from: textOf(cells.require("from")),
    to: textOf(cells.require("to")),
    rate: new Big(readNumber(cells.require("rate"), cells.spelling)).round(12).toFixed(),
  });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  return cells.refuse(issue?.path[0] as Field, issue?.message ?? "");
}

/** A file of date, from, to and rate. One bad row refuses it whole. */
export async function readRateFile(source: FileSource, spelling: Spelling): Promise<ExchangeRate[]> {
  const table = await openTable(source, (headers) => Object.keys(matchColumns(headers)).length);
  const columns = matchColumns(table.headers);
  if (keysOf(HEADERS).some((field) => columns[field] === undefined)) {
    throw new Refusal("invalid", "The file needs the columns Date, From, To and Rate.");
  }

  const reader = new RowReader<Field>(
    table,
    { columns, evidence: { dateOrder: ["day"], decimalMark: ["rate"] } },
    spelling,
  );
  const rates = new Map<string, ExchangeRate>();
  const keep = (cells: RowCells<Field>) => {
    const rate = readRate(cells);
    const earlier = rates.get(rateKey(rate));
    if (earlier && earlier.rate !== rate.rate)
      cells.refuse("rate", `An earlier row gives ${earlier.rate} for the same day.`);
    rates.set(rateKey(rate), rate);
  };
  for await (const _batch of reader.read(keep)) {
    if (rates.size > MAX_RATES)
      throw new Refusal("too_large", `A file holds at most ${formatCount(MAX_RATES)} rates.`);
  }

  const [first, ...others] = reader.rejections;
  if (first) {
    const more = others.length > 0 ? ` ${plural(others.length, "other row")} cannot be read either.` : "";
    throw new Refusal("invalid", `${describeRejection(first)}${more} No rate was stored.`);
  }
  if (rates.size === 0) throw new Refusal("invalid", "The file has a header but no rates.");
  return [...rates.values()];
}
