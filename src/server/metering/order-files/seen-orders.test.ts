import { expect, test } from "vitest";
import { SeenOrders } from "./seen-orders";

test("through many growths it holds what a Map holds", () => {
  const [seen, model] = [new SeenOrders(), new Map()];
  for (let row = 1; row <= 60_000; row++) {
    const [key, sighting] = [`id ${row % 50_000}`, { row: row % 7 ? row : -row, content: row * 31 }];
    seen.set(key, sighting);
    model.set(key, sighting);
  }
  expect([...model.keys()].map((key) => seen.get(key))).toEqual([...model.values()]);
  expect([...model.keys()].filter((key) => seen.get(key.replace("id", "name")))).toEqual([]);
  expect([...seen.unfinishedRows()].sort()).toEqual(
    [...model.values()].flatMap(({ row }) => (row < 0 ? -row : [])).sort(),
  );
});
