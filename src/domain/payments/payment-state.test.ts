import fc from "fast-check";
import { expect, test } from "vitest";
import { PAYMENT_STATUSES, paymentState } from "./payment-state";

const DUE = { expected: 100n, expiresAt: new Date(50) };
const fact = (type, time, transferId = null, amount = null) => ({
  type,
  transferId,
  amount,
  occurredAt: new Date(time),
  reversedAt: null,
});
const received = (amount, time = 1, id = `${amount} ${time}`) => fact("received", time, id, BigInt(amount));

test.each([
  ["pending", [], 10],
  ["awaiting_confirmation", [fact("pending", 1)], 10],
  ["failed", [fact("failed", 2), fact("pending", 3)], 10],
  ["expired", [fact("pending", 1)], 50],
  ["underpaid", [received(60), received(60)], 99],
  ["confirmed", [received(60), fact("failed", 2), received(40)], 99],
  ["overpaid", [received(101)], 10],
])("%s", (status, facts, now) => {
  expect(paymentState(DUE, facts, new Date(now)).status).toBe(status);
});

test("money from the expiry on is kept, and counted as late", () => {
  expect(paymentState(DUE, [received(30, 49), received(70, 50)], new Date(60))).toMatchObject({
    received: 100n,
    late: 70n,
  });
});

const time = fc.integer({ min: 0, max: 100 });
const facts = fc.array(
  fc.oneof(
    fc.tuple(fc.constantFrom("pending", "failed", "expired"), time).map((args) => fact(...args)),
    fc
      .tuple(fc.integer({ min: 1, max: 80 }), time, fc.constantFrom("t1", "t2", "t3"))
      .map((args) => received(...args)),
  ),
  { maxLength: 8 },
);

test("no order or repetition of events changes the result, and none moves a payment backwards", () => {
  const shuffled = facts.chain((all) =>
    fc.tuple(fc.constant(all), fc.shuffledSubarray([...all, ...all], { minLength: 2 * all.length })),
  );
  fc.assert(
    fc.property(shuffled, time, ([inOrder, arriving], now) => {
      const states = Array.from({ length: arriving.length + 1 }, (_, count) =>
        paymentState(DUE, arriving.slice(0, count), new Date(now)),
      );
      expect(states.at(-1)).toEqual(paymentState(DUE, inOrder, new Date(now)));
      const ranks = states.map(({ status }) => PAYMENT_STATUSES.indexOf(status));
      expect(ranks).toEqual(ranks.toSorted((a, b) => a - b));
    }),
    { numRuns: 500 },
  );
});
