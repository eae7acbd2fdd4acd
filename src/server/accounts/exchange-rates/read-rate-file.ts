import Big from "big.js";
import { type ExchangeRate, exchangeRateSchema, rateKey } from "@/domain/exchange-rates";
import type { FileLocale } from "@/domain/file-options";
import { isoDay } from "@/domain/time";
import {
  cellText,
  type FileSource,
  type RowCells,
  readDate,
  readNumber,
  readWholeTable,
} from "@/server/platform/files";

const HEADER_SYNONYMS = {
  day: "date, day, rate date, datum",
  from: "from, from currency, base, base currency, source",
  to: "to, to currency, quote, quote currency, target",
  rate: "rate, exchange rate, fx rate, kurs",
};

type Field = keyof typeof HEADER_SYNONYMS;

function readRate(cells: RowCells<Field>): ExchangeRate {
  // Drop any time of day, so that its zone cannot shift the date. A wrong date would convert orders at the
  // wrong rate.
  const day = cellText(cells.require("day")).replace(/[T ]\d\d?:\d\d.*/, "");
  return cells.check(exchangeRateSchema, {
    day: isoDay(readDate(day, cells.spelling)),
    from: cellText(cells.require("from")),
    to: cellText(cells.require("to")),
    rate: new Big(readNumber(cells.require("rate"), cells.spelling)).round(12).toFixed(),
  });
}

export function readRateFile(source: FileSource, spelling: FileLocale): Promise<ExchangeRate[]> {
  return readWholeTable<Field, ExchangeRate>(source, {
    noun: "rate",
    headers: HEADER_SYNONYMS,
    needed: {
      fields: ["rate", "day", "from", "to"],
      message: "The file needs the columns Date, From, To and Rate.",
    },
    evidence: { dateOrder: ["day"], decimalMark: ["rate"] },
    limit: 100_000,
    spelling,
    readRow: readRate,
    keyOf: rateKey,
  });
}
