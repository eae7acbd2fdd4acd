import { isDeepStrictEqual } from "node:util";
import { Refusal } from "@/domain/errors";
import { describeRejection, type FileLocale } from "@/domain/file-options";
import { plural } from "@/domain/text";
import type { FileSource } from "./file-source";
import { columnMatcher, type HeaderSynonyms } from "./match-columns";
import { openTable } from "./open-table";
import { type RowCells, RowReader, type TableLayout } from "./read-rows";

interface TableFormat<Field extends string, Item> {
  noun: string;
  headers: HeaderSynonyms<Field>;
  needed: { fields: [Field, ...Field[]]; message: string };
  evidence: TableLayout<Field>["evidence"];
  limit: number;
  spelling?: FileLocale;
  readRow(cells: RowCells<Field>): Item;
  /**
   * Returns an item's key. Rows with the same key must be equal, and count once. If null, every row counts.
   */
  keyOf: ((item: Item) => string) | null;
}

/** Reads all the rows of a small file into memory. If any row is bad, the whole file is refused. */
export async function readWholeTable<Field extends string, Item>(
  source: FileSource,
  format: TableFormat<Field, Item>,
): Promise<Item[]> {
  const { noun, needed, evidence, limit } = format;
  const matchColumns = columnMatcher(format.headers);
  const table = await openTable(source, (headers) => Object.keys(matchColumns(headers)).length);
  const columns = matchColumns(table.headers);
  if (needed.fields.some((field) => columns[field] === undefined))
    throw new Refusal("invalid", needed.message);

  const reader = new RowReader<Field>(table, { columns, evidence }, format.spelling ?? {});
  const items = new Map<string, { item: Item; row: number }>();
  const keep = (cells: RowCells<Field>) => {
    const item = format.readRow(cells);
    const key = format.keyOf?.(item) ?? String(cells.row.number);
    const earlier = items.get(key);
    if (!earlier) items.set(key, { item, row: cells.row.number });
    else if (!isDeepStrictEqual(earlier.item, item))
      cells.refuse(needed.fields[0], `The same ${noun} is on row ${earlier.row}, with other values.`);
  };
  for await (const _batch of reader.read(keep)) {
    if (items.size > limit)
      throw new Refusal("too_large", `A file holds at most ${plural(limit, noun)}. Split it.`);
  }

  const [first, ...others] = reader.rejections;
  if (first) {
    const more = others.length > 0 ? ` ${plural(others.length, "other row")} cannot be read either.` : "";
    throw new Refusal("invalid", `${describeRejection(first)}${more} No ${noun} was stored.`);
  }
  if (items.size === 0) throw new Refusal("invalid", `The file has a header but no ${noun}s.`);
  return [...items.values()].map(({ item }) => item);
}
