export const PAGE_SIZE = 25;

export interface Page<Row> {
  rows: Row[];
  total: number;
  pageSize: number;
}

/**
 * Returns one page of a list that had to be calculated in full, and so could not be paged by the database.
 */
export function paginate<Row>(rows: readonly Row[], { page }: { page: number }): Page<Row> {
  return {
    rows: rows.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
    total: rows.length,
    pageSize: PAGE_SIZE,
  };
}
