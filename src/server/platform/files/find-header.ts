import { type Cell, isBlank, textOf } from "./cell";

/** How many of a row's cells are column names that the reader knows. */
export type HeaderScore = (cells: readonly string[]) => number;

export const HEADER_SEARCH_ROWS = 50;

export interface HeaderGuess {
  index: number;
  /** Higher is likelier. Compares separators and sheets with each other. */
  strength: number;
}

/** The row with the most known column names or, among equals, the first of the fullest. Titles above it are passed over. */
export function findHeader(rows: readonly (readonly Cell[])[], score: HeaderScore): HeaderGuess {
  let best = { index: 0, strength: 0 };
  for (const [index, cells] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    const filled = cells.filter((cell) => !isBlank(cell)).length;
    const known = score(cells.map(textOf));
    // One known word proves little: "Date" also heads a title block, and "Total" a footer.
    const strength = (known > 1 ? known * 100_000 : 0) + filled;
    if (strength > best.strength) best = { index, strength };
  }
  return best;
}

export function strongest<T extends HeaderGuess>(guesses: readonly T[]): T | undefined {
  return guesses.toSorted((a, b) => b.strength - a.strength).find((guess) => guess.strength > 0);
}
