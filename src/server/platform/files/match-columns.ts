import { cellKeyword } from "./cell";
import type { ColumnIndexes } from "./read-rows";

/** The accepted header names for each field, separated by commas, with the preferred name first. */
export type HeaderSynonyms<Field extends string> = Record<Field, string>;

/** Normalizes a header and drops any part in brackets, so that "Subtotal (EUR)" matches "subtotal". */
const headerKeyword = (header: string): string => cellKeyword(header.replace(/[([][^)\]]*[)\]]/g, ""));

/** Builds a function that finds each field's column in a header row. No column serves two fields. */
export function columnMatcher<Field extends string>(
  synonyms: HeaderSynonyms<Field>,
): (headers: readonly string[]) => ColumnIndexes<Field> {
  const fields = Object.entries<string>(synonyms).map(
    ([field, names]) => [field as Field, names.split(",").map(cellKeyword)] as const,
  );
  return (headers) => {
    const free: (string | null)[] = headers.map(headerKeyword);
    const columns: ColumnIndexes<Field> = {};
    for (const [field, names] of fields) {
      const index = names.map((name) => free.indexOf(name)).find((position) => position >= 0);
      if (index === undefined) continue;
      columns[field] = index;
      free[index] = null;
    }
    return columns;
  };
}
