import { cellKeyword } from "./cell";

const LOCALES = ["en-US", "en-GB", "de", "de-AT", "fr", "es", "it", "nl", "pt", "sv", "da", "nb"];

let months: Map<string, number> | undefined;

function listMonths(): Map<string, number> {
  const names = new Map([["mrz", 3]]);
  for (const locale of LOCALES) {
    for (const month of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(locale, { month, timeZone: "UTC" });
      for (let index = 0; index < 12; index++)
        names.set(cellKeyword(format.format(Date.UTC(2000, index))), index + 1);
    }
  }
  return names;
}

/** Returns the number (1 to 12) of a month, given its name or abbreviation in a western European language. */
export function monthNumberOf(word: string): number | undefined {
  months ??= listMonths();
  return months.get(cellKeyword(word));
}
