"use client";

import {
  parseAsBoolean,
  parseAsInteger,
  parseAsString,
  parseAsStringLiteral,
  useQueryState,
  useQueryStates,
} from "nuqs";

export interface TableState<Sort extends string> {
  query: { page: number; sort: Sort; desc: boolean; q: string };
  goTo(page: number): void;
  search(text: string): void;
  sortBy(sort: Sort): void;
}

/** A table's page, order and search, kept in the URL so that a link shows the same rows. */
export function useTableState<const Sort extends string>(
  sorts: readonly [Sort, ...Sort[]],
  { desc = false } = {},
): TableState<Sort> {
  const [state, set] = useQueryStates({
    page: parseAsInteger.withDefault(1),
    sort: parseAsStringLiteral(sorts).withDefault(sorts[0]),
    desc: parseAsBoolean.withDefault(desc),
    q: parseAsString.withDefault(""),
  });
  return {
    query: { ...state, sort: state.sort ?? sorts[0], page: Math.max(1, state.page) },
    goTo: (page) => void set({ page }),
    search: (q) => void set({ q, page: 1 }),
    sortBy: (sort) => void set({ sort, desc: sort === state.sort && !state.desc, page: 1 }),
  };
}

/** One of a table's filters, also kept in the URL. Changing it goes back to the first page. */
export function useFilter<const Value extends string = string>(
  name: string,
  values?: readonly Value[],
): [Value | undefined, (value: string | null) => void] {
  const [state, set] = useQueryStates({ [name]: parseAsString, page: parseAsString });
  const typed = state[name] as Value | null;
  return [
    typed && (!values || values.includes(typed)) ? typed : undefined,
    (value) => void set({ [name]: value || null, page: null }),
  ];
}

export interface PageState {
  query: { page: number };
  goTo(page: number): void;
}

/** The page number of a list that has no sorting or search. A second list on one screen needs a name of its own. */
export function usePage(name = "page"): PageState {
  const [page, set] = useQueryState(name, parseAsInteger.withDefault(1));
  return { query: { page: Math.max(1, page) }, goTo: (next) => void set(next) };
}
