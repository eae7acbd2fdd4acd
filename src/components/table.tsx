"use client";

import clsx from "clsx";
import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Page } from "@/domain/page";
import { formatCount } from "@/domain/text";
import { Button } from "./button";
import { Link } from "./link";
import { Loaded, type Query } from "./states";
import type { PageState, TableState } from "./table-state";

export interface Column<Row, Sort extends string = never> {
  header: string;
  cell(row: Row): ReactNode;
  sort?: Sort;
  /** Aligns the column to the right, for figures. */
  right?: boolean;
  /** Left out on a narrow screen. */
  minor?: boolean;
}

interface TableProps<Row, Sort extends string> {
  label: string;
  columns: Column<Row, Sort>[];
  keyOf(row: Row): string | number;
  /** Makes the first cell a link, and the whole row its target. */
  hrefOf?(row: Row): string | undefined;
  state?: TableState<Sort>;
}

const cellClasses = ({ right, minor }: Column<never, string>): string =>
  clsx(
    "px-1.5 md:px-2.5 first:pl-4 last:pr-4",
    // Pads the last cell that is visible on a narrow screen.
    "max-md:not-has-[~:not(.minor)]:pr-4",
    right ? "text-right tabular-nums" : "text-left",
    minor && "minor max-md:hidden",
  );

function Header<Sort extends string>({
  column,
  state,
}: {
  column: Column<never, Sort>;
  state?: TableState<Sort>;
}) {
  const { header, sort } = column;
  const isSorted = sort !== undefined && state?.query.sort === sort;
  const Arrow = state?.query.desc ? ArrowDown : ArrowUp;
  return (
    <th
      scope="col"
      aria-sort={isSorted ? (state.query.desc ? "descending" : "ascending") : undefined}
      className={clsx(cellClasses(column), "h-9 whitespace-nowrap font-medium text-muted text-xs")}
    >
      {sort && state ? (
        <button
          type="button"
          onClick={() => state.sortBy(sort)}
          className={clsx(
            "inline-flex h-6 cursor-pointer items-center gap-1 hover:text-ink",
            isSorted && "text-ink",
          )}
        >
          {header}
          {isSorted && <Arrow aria-hidden className="size-3" />}
        </button>
      ) : (
        header
      )}
    </th>
  );
}

export function Table<Row, Sort extends string = never>({
  label,
  columns,
  rows,
  keyOf,
  hrefOf,
  state,
}: TableProps<Row, Sort> & { rows: readonly Row[] }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls sideways must be reachable by keyboard
    <div tabIndex={0} className="relative overflow-x-auto -outline-offset-2">
      <table aria-label={label} className="w-full wrap-break-word">
        <thead className="border-line border-y bg-canvas">
          <tr>
            {columns.map((column) => (
              <Header key={column.header} column={column} state={state} />
            ))}
          </tr>
        </thead>
        <tbody className="divide-y divide-line">
          {rows.map((row) => {
            const href = hrefOf?.(row);
            return (
              <tr key={keyOf(row)} className={clsx(href && "relative hover:bg-canvas")}>
                {columns.map((column, index) => (
                  <td key={column.header} className={clsx(cellClasses(column), "max-w-md py-2")}>
                    {href && index === 0 ? (
                      <Link href={href} className="block font-medium after:absolute after:inset-0">
                        {column.cell(row)}
                      </Link>
                    ) : (
                      column.cell(row)
                    )}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

export function Pager({ page: { total, pageSize }, state }: { page: Page<unknown>; state: PageState }) {
  const current = state.query.page;
  const last = Math.max(1, Math.ceil(total / pageSize));
  if (last === 1 && current === 1) return null;
  const shown = `${formatCount((current - 1) * pageSize + 1)}–${formatCount(Math.min(total, current * pageSize))} of ${formatCount(total)}`;
  return (
    <div className="flex items-center gap-2 border-line border-t px-4 py-2.5">
      <p className="mr-auto text-muted text-xs tabular-nums">
        {current > last ? "This is past the last page." : shown}
      </p>
      <Button
        icon={ChevronLeft}
        aria-label="Previous page"
        unavailable={current === 1 ? "This is the first page." : undefined}
        onClick={() => state.goTo(Math.min(last, current - 1))}
      />
      <Button
        icon={ChevronRight}
        aria-label="Next page"
        unavailable={current >= last ? "This is the last page." : undefined}
        onClick={() => state.goTo(current + 1)}
      />
    </div>
  );
}

type PagedProps<Row, Sort extends string> = Omit<TableProps<Row, Sort>, "state"> & {
  state: TableState<Sort> | PageState;
  empty: ReactNode;
};

export function PagedTable<Row, Sort extends string>({
  page,
  empty,
  state,
  ...table
}: PagedProps<Row, Sort> & { page: Page<Row> }) {
  if (page.total === 0) return <div className="border-line border-t">{empty}</div>;
  return (
    <>
      <Table {...table} rows={page.rows} state={"sortBy" in state ? state : undefined} />
      <Pager page={page} state={state} />
    </>
  );
}

/** A table whose rows the server sorts, filters and pages. */
export function ServerTable<Row, Sort extends string>({
  query,
  ...table
}: PagedProps<Row, Sort> & { query: Query<Page<Row>> }) {
  return (
    <div aria-busy={query.isPlaceholderData} className="aria-busy:opacity-60">
      <Loaded query={query} lines={8}>
        {(page) => <PagedTable {...table} page={page} />}
      </Loaded>
    </div>
  );
}
