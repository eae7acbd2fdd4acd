import { expect, test } from "vitest";
import { createWorld } from "@/testing/world";

const upload = (world, lines, spelling = {}) =>
  world.upload("exchange-rates", { fileName: "rates.csv", ...spelling }, lines.join("\r\n"));
const stored = async ({ api }) =>
  (await api.exchangeRates.list({})).rows.map(({ day, from, to, rate }) => `${day} ${from}/${to} ${rate}`);

test("a file as a German spreadsheet saves it is read, and its export imports as no change", async () => {
  const world = await createWorld();
  const file = [
    "\uFEFFRates",
    "DATE;FROM;TO;RATE",
    "02.03.2026;eur;USD;1,084",
    "03.03.2026;JPY;USD;0,00654321",
  ];
  expect(await upload(world, file)).toEqual({ added: 2, changed: 0, unchanged: 0 });
  expect(await stored(world)).toEqual(["2026-03-02 EUR/USD 1.084", "2026-03-03 JPY/USD 0.00654321"]);
  expect(await upload(world, [await world.download("exchange-rates.csv", {})])).toEqual({
    added: 0,
    changed: 0,
    unchanged: 2,
  });
});

test.each([
  ["2026-03-03,EUR,USD,0", "Row 3, column Rate: A rate is more than zero. No rate was stored."],
  ["2026-03-03,EURO,USD,1.1", "Row 3, column From: Enter a currency code"],
  ["2026-03-03,USD,USD,1.1", "Row 3, column To: Choose two different currencies."],
  ["2026-03-02,EUR,USD,1.2", "The same rate is on row 2, with other values."],
  ["03/04/2026,EUR,USD,1.2", "could be 3 Apr 2026 or 4 Mar 2026"],
])("%s refuses the whole file", async (row, message) => {
  const world = await createWorld();
  await expect(upload(world, ["Date,From,To,Rate", "2026-03-02,EUR,USD,1.1", row])).rejects.toThrow(message);
  expect(await stored(world)).toEqual([]);
});

test("a rate that is replaced or removed stays in the history", async () => {
  const world = await createWorld();
  const pair = { from: "EUR", to: "USD", day: "2026-03-02" };
  for (const rate of ["1.1", "1.2"]) await world.api.exchangeRates.set({ ...pair, rate });
  await world.api.exchangeRates.remove(pair);
  const { rows } = await world.api.history.list({ topic: "rate" });
  expect(rows.map(({ before }) => before["EUR to USD, 2 Mar 2026"])).toEqual(["1.2", "1.1", undefined]);
  expect(await stored(world)).toEqual([]);
});
