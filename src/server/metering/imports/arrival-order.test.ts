import fc from "fast-check";
import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { createWorld } from "@/testing/world";

const HEADER = "Order id,Order name,Customer id,Email,Placed at,Subtotal,Total,Status,Refunded,Referred";

// Few ids, customers and days, so that files overlap, disagree and tie.
const row = fc.record({
  number: fc.integer({ min: 1, max: 8 }),
  hasId: fc.boolean(),
  customerId: fc.constantFrom("", "1", "2"),
  email: fc.constantFrom("", "a@shop.example", "b@shop.example"),
  subtotal: fc.constantFrom("33.33", "100.00"),
  status: fc.constantFrom("paid", "paid", "paid", "pending", "voided"),
  refunded: fc.constantFrom("", "", "10.00"),
  referred: fc.constantFrom("yes", "yes", "yes", "no", ""),
});

const line = ({ number, hasId, customerId, email, subtotal, status, refunded, referred }) =>
  [
    hasId ? number : "",
    `#${number}`,
    customerId,
    email,
    `2026-03-0${6 + (number % 4)}`,
    subtotal,
    subtotal,
    status,
    refunded,
    referred,
  ].join();

const file = fc.record({
  savedOn: fc.constantFrom("2026-03-20", "2026-03-21"),
  lines: fc
    .uniqueArray(row, { selector: ({ number }) => number, minLength: 2 })
    .map((rows) => rows.map(line)),
});

const outcome = ({ totals, orders }) => [
  totals,
  orders.rows.map(({ label, rank, reason, fee }) => [label, rank, reason, fee]),
];

test("no order of arrival changes a fee, and an import that is undone leaves no trace", async () => {
  const world = await createWorld();
  // One merchant throughout: a dead heat between copies is settled by content, which includes that merchant's hashes.
  const shop = await world.merchant();
  async function importAll(files) {
    const imports = [];
    for (const { savedOn, lines } of files) {
      // An order from long ago, so that no file is turned away as adding nothing.
      const filler = `${100 + imports.length},,,,2020-01-01,1,1,paid,,`;
      imports.push(await shop.import([HEADER, filler, ...lines], { fileSavedAt: `${savedOn}T00:00:00Z` }));
    }
    return imports;
  }
  async function outcomeThenUndo(imports) {
    const result = outcome(await shop.preview());
    for (const each of imports) await shop.undo(each);
    expect(await shop.orders()).toEqual([]);
    return result;
  }

  const arrivals = fc
    .array(file, { minLength: 3, maxLength: 3 })
    .chain((files) => fc.tuple(fc.constant(files), fc.shuffledSubarray(files, { minLength: files.length })));
  await fc.assert(
    fc.asyncProperty(arrivals, async ([files, reordered]) => {
      const [first, ...rest] = await importAll(files);
      const withAll = outcome(await shop.preview());
      await shop.undo(first);
      const afterUndo = await outcomeThenUndo(rest);

      const backwards = reordered.map((each) => ({ ...each, lines: each.lines.toReversed() }));
      expect(await outcomeThenUndo(await importAll(backwards))).toEqual(withAll);
      expect(await outcomeThenUndo(await importAll(files.slice(1)))).toEqual(afterUndo);
    }),
    { numRuns: 12, endOnFailure: true },
  );
});

test("the calculator and a merchant's preview agree on any file", async () => {
  const world = await createWorld();
  await fc.assert(
    fc.asyncProperty(file, async ({ lines }) => {
      const content = [HEADER, ...lines].join("\n");
      const shop = await world.merchant();
      await shop.import(content);
      const { fees } = await world.upload(
        "fees",
        { request: { rate: "3.5", firstOrders: 3, from: "2026-03-08" }, options: {} },
        content,
      );
      const { totals, orders } = await shop.preview();
      expect(toDecimal(fees.fee)).toBe(toDecimal(totals.inArrears));
      expect(fees.orders.map(({ label, rank, reason }) => [label, rank, reason])).toEqual(
        orders.rows.map(({ label, rank, reason }) => [label, rank, reason]),
      );
    }),
    { numRuns: 30, endOnFailure: true },
  );
});
