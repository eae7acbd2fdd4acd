import Big from "big.js";
import { decimalsOf, isCurrency } from "@/domain/currency";
import { Refusal } from "@/domain/errors";
import type { FileLocale } from "@/domain/file-options";
import { parseMoney } from "@/domain/money";
import { AmbiguousCellError, type Cell, cellText, InvalidCellError, quoteCell } from "./cell";

type DecimalMark = NonNullable<FileLocale["decimalMark"]>;

const CURRENCY_SIGNS: Record<string, string> = {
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

/** Signs that several currencies share. Such a sign can rule a currency out, but cannot identify one. */
const SHARED_SIGNS: Record<string, RegExp> = {
  $: /^(..D|MXN|ARS|CLP|COP|UYU|DOP|BRL)$/,
  "¥": /^(JPY|CNY)$/,
  KR: /^(SEK|NOK|DKK|ISK)$/,
  "KR.": /^(DKK|ISK)$/,
  "FR.": /^CHF$/,
};

const NUMBER_FORMATS: Record<DecimalMark, RegExp> = {
  // Groups of two digits are allowed for the Indian format, as in 1,23,456.78.
  point: /^(\d*|[1-9]\d{0,2}(?:[, '’]\d{2,3})*[, '’]\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?$/,
};

const EXPONENT = /^\d+([.,]\d+)?e[+-]?\d{1,2}$/i;

interface NumberParts {
  negative: boolean;
  digits: string;
  /** The currency sign or code beside the digits, in upper case. It is empty if there is none. */
  unit: string;
}

function splitNumber(text: string): NumberParts | null {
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
  const [, whole, fraction] = NUMBER_FORMATS[mark].exec(digits) ?? [];
  if (whole === undefined) return null;
  return `${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}`;
}

/** Returns the decimal mark of a cell that is a valid number with only one of the two marks. */
export function detectDecimalMark(cell: Cell): DecimalMark | undefined {
  const digits = typeof cell === "string" && splitNumber(cellText(cell))?.digits;
  if (!digits) return undefined;
  const asPoint = readAs(digits, "point") !== null;
  if (asPoint === (readAs(digits, "comma") !== null)) return undefined;
  return asPoint ? "point" : "comma";
}

/**
 * Returns the conventional decimal mark for an ambiguous amount, which always has the form 1,234 or 1.234. A
 * convention exists only for 1,234 in a currency with no decimals, and for 1.234 in a currency with three.
 */
function customaryMark(digits: string, currency: string | undefined): FileLocale | undefined {
  const decimals = currency && decimalsOf(currency);
  const usual = (decimals === 0 && digits.includes(",")) || (decimals === 3 && digits.includes("."));
  return usual ? { decimalMark: "point" } : undefined;
}

function unitFits(unit: string, currency: string | undefined): boolean {
  if (unit === "") return true;
  if (!currency) return false;
  return (CURRENCY_SIGNS[unit] ?? unit) === currency || (SHARED_SIGNS[unit]?.test(currency) ?? false);
}

/** Returns the currency that the sign or code in an amount's cell identifies, if any. */
export function currencyOfAmountCell(cell: Cell | undefined): string | undefined {
  const unit = (typeof cell === "string" && splitNumber(cellText(cell))?.unit) || "";
  return currencyFromSignOrCode(unit);
}

export function currencyFromSignOrCode(signOrCode: string): string | undefined {
  const unit = signOrCode.toUpperCase();
  return CURRENCY_SIGNS[unit] ?? (isCurrency(unit) ? unit : undefined);
}

/** Parses a number in any common format, and returns it as a plain decimal string. */
export function readNumber(cell: Cell, { decimalMark }: FileLocale, currency?: string): string {
  const parts = cell instanceof Date ? null : splitNumber(cellText(cell));
  if (!parts) throw new InvalidCellError(`${quoteCell(cell)} is not a number.`);
  const { negative, digits, unit } = parts;
  if (!unitFits(unit, currency)) {
    const isMoney = currency && (currencyFromSignOrCode(unit) || SHARED_SIGNS[unit]);
    throw new InvalidCellError(
      `${quoteCell(cell)} is not ${isMoney ? `an amount in ${currency}` : "a number"}.`,
    );
  }

  const mark = typeof cell === "string" ? decimalMark : "point";
  const asPoint = mark === "comma" ? null : readAs(digits, "point");
  const asComma = mark === "point" ? null : readAs(digits, "comma");
  if (asPoint !== null && asComma !== null && asPoint !== asComma) {
    const message = `${quoteCell(cell)} could be ${asPoint} or ${asComma}, and nothing in the file settles the decimal mark.`;
    throw new AmbiguousCellError("decimalMark", message, customaryMark(digits, currency));
  }
  const value = asPoint ?? asComma;
  if (value === null)
    throw new InvalidCellError(`${quoteCell(cell)} is not a number${mark ? ` with a decimal ${mark}` : ""}.`);
  return negative ? `-${value}` : value;
}

/** Parses an amount of money, and returns it in minor units. */
export function readAmount(cell: Cell, locale: FileLocale, currency: string): bigint {
  const number = readNumber(cell, locale, currency);
  // Round away floating-point noise: a spreadsheet saves 29.33 as 29.329999999999998.
  const exact = /\.\d{9}/.test(number) ? new Big(number).round(8).toFixed() : number;
  try {
    return parseMoney(exact, currency).minor;
  } catch (error) {
    throw error instanceof Refusal ? new InvalidCellError(`${quoteCell(cell)}: ${error.message}`) : error;
  }
}
