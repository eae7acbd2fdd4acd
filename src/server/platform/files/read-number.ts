import Big from "big.js";
import { decimalsOf, isCurrency } from "@/domain/currency";
import { Refusal } from "@/domain/errors";
import type { FileLocale } from "@/domain/file-options";
import { parseMoney } from "@/domain/money";
import { AmbiguousCell, BadCell, type Cell, quote, textOf } from "./cell";

type DecimalMark = NonNullable<FileLocale["decimalMark"]>;

const SIGNS: Record<string, string> = {
  "€": "EUR",
  "£": "GBP",
  "₹": "INR",
  "₩": "KRW",
  "₪": "ILS",
  "₺": "TRY",
  "₫": "VND",
  "₴": "UAH",
  "฿": "THB",
  ZŁ: "PLN",
  KČ: "CZK",
  円: "JPY",
  US$: "USD",
  CA$: "CAD",
  C$: "CAD",
  A$: "AUD",
  AU$: "AUD",
  NZ$: "NZD",
  HK$: "HKD",
  S$: "SGD",
  MX$: "MXN",
  R$: "BRL",
};

/** Signs that several currencies use. They can contradict a currency, but not name one. */
const SHARED_SIGNS: Record<string, RegExp> = {
  $: /^(..D|MXN|ARS|CLP|COP|UYU|DOP|BRL)$/,
  "¥": /^(JPY|CNY)$/,
  KR: /^(SEK|NOK|DKK|ISK)$/,
  "KR.": /^(DKK|ISK)$/,
  "FR.": /^CHF$/,
};

const SPELLINGS: Record<DecimalMark, RegExp> = {
  // Groups of two before the last are India's: 1,23,456.78.
  point: /^(\d*|[1-9]\d{0,2}(?:[, '’]\d{2,3})*[, '’]\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?$/,
};

const EXPONENT = /^\d+([.,]\d+)?e[+-]?\d{1,2}$/i;

interface Written {
  negative: boolean;
  digits: string;
  /** A currency sign or code beside the digits, in upper case. */
  unit: string;
}

function split(text: string): Written | null {
  if (text.length > 60) return null;
  const match = /^(\D*?)([.,]?\d(?:[\d.,'’ ]*\d)?(?:e[+-]?\d+)?)(\D*)$/i.exec(text);
  if (!match) return null;
  const [, before = "", digits = "", after = ""] = match;
  const around = before + after;
  return {
    negative: /[-−]|\(.*\)/.test(around),
    digits,
    unit: around.replace(/[-−+()' ]/g, "").toUpperCase(),
  };
}

function readAs(digits: string, mark: DecimalMark): string | null {
  if (EXPONENT.test(digits)) return new Big(digits.replace(",", ".")).toFixed();
  const [, whole, fraction] = SPELLINGS[mark].exec(digits) ?? [];
  if (whole === undefined) return null;
  return `${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}`;
}

/** The decimal mark that a cell proves, if it reads only one way. */
export function decimalMarkShownBy(cell: Cell): DecimalMark | undefined {
  const digits = typeof cell === "string" && split(textOf(cell))?.digits;
  if (!digits) return undefined;
  const asPoint = readAs(digits, "point") !== null;
  if (asPoint === (readAs(digits, "comma") !== null)) return undefined;
  return asPoint ? "point" : "comma";
}

/** Only 1,234 and 1.234 read both ways. A currency with no decimals or with three leaves one sensible reading. */
function customaryMark(digits: string, currency: string | undefined): FileLocale | undefined {
  const decimals = currency && decimalsOf(currency);
  const usual = (decimals === 0 && digits.includes(",")) || (decimals === 3 && digits.includes("."));
  return usual ? { decimalMark: "point" } : undefined;
}

function unitFits(unit: string, currency: string | undefined): boolean {
  if (unit === "") return true;
  if (!currency) return false;
  return (SIGNS[unit] ?? unit) === currency || (SHARED_SIGNS[unit]?.test(currency) ?? false);
}

/** The currency that an amount's own sign or code names. */
export function currencyShownBy(cell: Cell | undefined): string | undefined {
  const unit = (typeof cell === "string" && split(textOf(cell))?.unit) || "";
  return currencyNamedBy(unit);
}

export function currencyNamedBy(signOrCode: string): string | undefined {
  const unit = signOrCode.toUpperCase();
  return SIGNS[unit] ?? (isCurrency(unit) ? unit : undefined);
}

/** A number as people write it, as a plain decimal. */
export function readNumber(cell: Cell, { decimalMark }: FileLocale, currency?: string): string {
  const written = cell instanceof Date ? null : split(textOf(cell));
  if (!written) throw new BadCell(`${quote(cell)} is not a number.`);
  const { negative, digits, unit } = written;
  if (!unitFits(unit, currency)) {
    const isMoney = currency && (currencyNamedBy(unit) || SHARED_SIGNS[unit]);
    throw new BadCell(`${quote(cell)} is not ${isMoney ? `an amount in ${currency}` : "a number"}.`);
  }

  const mark = typeof cell === "string" ? decimalMark : "point";
  const asPoint = mark === "comma" ? null : readAs(digits, "point");
  const asComma = mark === "point" ? null : readAs(digits, "comma");
  if (asPoint !== null && asComma !== null && asPoint !== asComma) {
    const message = `${quote(cell)} could be ${asPoint} or ${asComma}, and nothing in the file settles the decimal mark.`;
    throw new AmbiguousCell("decimalMark", message, customaryMark(digits, currency));
  }
  const value = asPoint ?? asComma;
  if (value === null)
    throw new BadCell(`${quote(cell)} is not a number${mark ? ` with a decimal ${mark}` : ""}.`);
  return negative ? `-${value}` : value;
}

/** An amount in minor units. */
export function readAmount(cell: Cell, spelling: FileLocale, currency: string): bigint {
  const number = readNumber(cell, spelling, currency);
  // Spreadsheets keep binary fractions: 29.33 is saved as 29.329999999999998.
  const exact = /\.\d{9}/.test(number) ? new Big(number).round(8).toFixed() : number;
  try {
    return parseMoney(exact, currency).minor;
  } catch (error) {
    throw error instanceof Refusal ? new BadCell(`${quote(cell)}: ${error.message}`) : error;
  }
}
