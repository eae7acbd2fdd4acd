import { type Cell, cellText, isBlank } from "./cell";

/** A function that counts the cells of a row that are known column names. */
export type HeaderScorer = (cells: readonly string[]) => number;

export const HEADER_SEARCH_ROWS = 50;

export interface HeaderGuess {
  index: number;
  /**
   * How likely the row is to be the header; higher is likelier. It is also used to choose a separator or a
   * sheet.
   */
  strength: number;
}

/**
 * Finds the header row, skipping any titles above it. The header is the row with the most known column names.
 * A tie goes to the row with the most filled cells, and then to the earlier row.
 */
export function findHeader(rows: readonly (readonly Cell[])[], score: HeaderScorer): HeaderGuess {
  let best = { index: 0, strength: 0 };
  for (const [index, cells] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    const filled = cells.filter((cell) => !isBlank(cell)).length;
    const known = score(cells.map(cellText));
    // A single known name does not count, because "Date" also appears in title blocks and "Total" in footers.
    const strength = (known > 1 ? known * 100_000 : 0) + filled;
    if (strength > best.strength) best = { index, strength };
  }
  return best;
}

/** Returns the likeliest guess, or undefined if no guess found a row with any content. */
export function bestHeaderGuess<T extends HeaderGuess>(guesses: readonly T[]): T | undefined {
  return guesses.toSorted((a, b) => b.strength - a.strength).find((guess) => guess.strength > 0);
}
