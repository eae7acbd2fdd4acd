import fc from "fast-check";
import { expect, test } from "vitest";
import { coveredAmount } from "@/domain/money";
import { FeeBook, UNAPPLIED } from "./fee-book";

const bill = (fee, amount) => ({ type: "bill", fee, amount });
const collect = (invoiceId, amount, chargeId = null) => ({ type: "collect", invoiceId, chargeId, amount });
const giveBack = (chargeId, amount, fee = null) => ({ type: "give_back", chargeId, fee, amount });
const [MARCH, APRIL] = ["0 success_fee", "1 success_fee"];

function bookOf(...movements) {
  const book = new FeeBook();
  for (const [documentId, ...effects] of movements) book.apply(documentId, effects);
  return book;
}

test("a correction of a collected fee is returned, and pays the invoice's other fee", () => {
  const book = bookOf(
    ["a", bill(MARCH, 3850n)],
    ["c1", collect("a", 3850n, "c1")],
    ["b", bill(APRIL, 5000n), bill(MARCH, -3500n)],
  );
  expect(book.figuresOf(MARCH)).toEqual({ billed: 3850n, collected: 3850n, writtenOff: 0n, returned: 3500n });
  expect([book.refundable(MARCH), book.outstanding(APRIL), book.returnedElsewhere("c1")]).toEqual([
    350n,
    1500n,
    3500n,
  ]);
});

test("a correction of an uncollected fee cancels it, so the older invoice's write-off falls on the fee that is owed", () => {
  const book = bookOf(
    ["a", bill(MARCH, 3500n)],
    ["b", bill(APRIL, 5000n), bill(MARCH, -3500n)],
    ["c1", collect("b", 1500n, "c1")],
    ["a", { type: "write_off", invoiceId: "a", amount: 3500n }],
  );
  expect(book.figuresOf(MARCH)).toEqual({ billed: 0n, collected: 0n, writtenOff: 0n, returned: 0n });
  expect(book.figuresOf(APRIL)).toEqual({ billed: 5000n, collected: 1500n, writtenOff: 3500n, returned: 0n });
});

test("a credit of a charge comes out of the fees that it collected, and its cancellation puts them back", () => {
  const book = bookOf(
    ["b", bill(APRIL, 1000n), bill(MARCH, 3500n)],
    ["c1", collect("b", 4500n, "c1")],
    ["n", giveBack("c1", 4000n)],
  );
  expect([book.refundable(APRIL), book.refundable(MARCH), book.returnedElsewhere("c1")]).toEqual([
    0n,
    500n,
    0n,
  ]);
  book.apply("n", [giveBack("c1", -4000n)]);
  expect([book.refundable(APRIL), book.refundable(MARCH)]).toEqual([1000n, 3500n]);
});

test("unused days come out of the base fee that was paid for them, and not out of the next", () => {
  const book = bookOf(
    ["a", bill("0 base_fee", 6000n)],
    ["p", collect("a", 6000n)],
    ["b", bill("1 base_fee", 2000n), bill("1 proration", -3000n)],
  );
  expect([
    book.figuresOf("0 base_fee").returned,
    book.refundable("1 base_fee"),
    book.figuresOf(UNAPPLIED).collected,
  ]).toEqual([3000n, 2000n, 1000n]);
});

test("when a payment is reversed, a credit that it had made possible pays for itself first", () => {
  const book = bookOf(
    ["a", bill(MARCH, 5900n)],
    ["p", collect("a", 5900n)],
    ["n", bill(MARCH, -2000n)],
    ["p", collect("a", -5900n)],
  );
  expect([book.refundable(MARCH), book.outstanding(MARCH)]).toEqual([0n, 3900n]);
});

test("whatever happens, the fees add up to what is owed, and none returns more than it collected", () => {
  const step = fc.record({
    kind: fc.constantFrom("bill", "lower", "collect", "write_off", "give_back"),
    fee: fc.constantFrom(MARCH, APRIL, "0 overage"),
    amount: fc.bigInt(1n, 1000n),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
      const book = new FeeBook();
      let owed = 0n;
      for (const { kind, fee, amount } of steps) {
        const lowered = coveredAmount(amount, book.reducible(fee));
        const [effect, change] = {
          bill: [bill(fee, amount), amount],
          lower: [bill(fee, -lowered), -lowered],
          collect: [collect(fee, amount, "c"), -amount],
          write_off: [{ type: "write_off", invoiceId: fee, amount }, -amount],
          give_back: [giveBack("c", coveredAmount(amount, book.refundable(fee)), fee), 0n],
        }[kind];
        book.apply(fee, [effect]);
        owed += change;
        const outstanding = book.fees().map((each) => book.outstanding(each));
        expect(outstanding.reduce((a, b) => a + b, 0n) - book.figuresOf(UNAPPLIED).collected).toBe(owed);
        expect(
          [...outstanding, ...book.fees().map((each) => book.refundable(each))].filter((each) => each < 0n),
        ).toEqual([]);
      }
    }),
  );
});

test("a charge that arrives after its fee was corrected away cannot be credited as well", () => {
  const book = bookOf(
    ["a", bill(MARCH, 3500n)],
    ["b", bill(MARCH, -3500n)],
    ["c1", collect("a", 3500n, "c1")],
  );
  expect([book.returnedElsewhere("c1"), book.figuresOf(UNAPPLIED).collected]).toEqual([3500n, 3500n]);
});

test("a credit of a charge counts against its fee, although money that waited to be paid out had covered the fee", () => {
  const book = bookOf(
    ["goodwill", collect(null, 3500n)],
    ["a", bill(MARCH, 3500n)],
    ["c1", collect("a", 3500n, "c1")],
    ["payout", collect(null, -3500n)],
  );
  expect([book.returnedElsewhere("c1"), book.reducible(MARCH)]).toEqual([0n, 3500n]);
  book.apply("n", [giveBack("c1", 3500n)]);
  expect(book.reducible(MARCH)).toBe(0n);
});

test("the refund of a duplicate payment leaves the first invoice paid", () => {
  const book = bookOf(
    ["a", bill(MARCH, 10000n)],
    ["payment", collect("a", 10000n)],
    ["payment", collect("a", 10000n)],
    ["b", bill(APRIL, 10000n)],
    ["payment", collect("a", -10000n)],
    ["b", { type: "write_off", invoiceId: "b", amount: 10000n }],
  );
  expect([book.refundable(MARCH), book.refundable(APRIL)]).toEqual([10000n, 0n]);
});
