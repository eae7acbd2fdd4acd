export const PAGE_SIZE = 25;

export interface Page<Row> {
  rows: Row[];
  total: number;
  pageSize: number;
}

/** A page of rows that had to be worked out whole. */
export function pageFrom<Row>(rows: readonly Row[], { page }: { page: number }): Page<Row> {
  return {
    rows: rows.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    total: rows.length,
    pageSize: PAGE_SIZE,
  };
}
