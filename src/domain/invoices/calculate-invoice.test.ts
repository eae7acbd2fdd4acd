import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rateFinder } from "@/domain/exchange-rates";
import { toDecimal } from "@/domain/money";
import { orderLabel } from "@/domain/orders/order";
import { rankOrders } from "@/domain/orders/rank-orders";
import { formatPeriod, periodByIndex, TRIAL_PERIOD_INDEX } from "@/domain/periods";
import { anOrder, at, growth, usd } from "@/testing/examples";
import { calculateInvoice } from "./calculate-invoice";
import { invoiceNotices } from "./describe-invoice";
import { splitAtCap } from "./headroom";

// Billed from 1 March, on trial until 8 March. Period 0 ends on 7 April, and period 1 on 7 May.
const calendar = { billingStartsAt: at("2026-03-01"), anchors: [at("2026-03-08")], cycle: "thirty_days" };
const agreed = (from, terms = {}) => ({
  planName: "Growth",
  effectiveFrom: at(from),
  terms: { ...growth, ...terms },
});

function invoiceOf(orders, { index = 0, agreements = [agreed("2026-03-01")], rates = [], whatIf } = {}) {
  return calculateInvoice({
    account: { calendar, agreements },
    period: periodByIndex(calendar, index),
    ranked: rankOrders(orders),
    findRate: rateFinder(rates),
    whatIf,
  });
}

const outcomes = (invoice) => invoice.orders.map(({ rank, reason }) => `${rank ?? "-"} ${reason}`);
const feeLines = (invoice) => invoice.lines.filter((line) => line.kind === "success_fee");
const onDays = (...facts) => facts.map((each, day) => anOrder({ placedAt: `2026-03-${10 + day}`, ...each }));

describe("the success fee", () => {
  test("five orders of 100 give a base of 300", () => {
    const invoice = invoiceOf(onDays({}, {}, {}, {}, {}));
    expect(feeLines(invoice)).toMatchObject([{ base: usd("300"), amount: usd("10.50"), orderCount: 3 }]);
    expect(outcomes(invoice).slice(2)).toEqual(["3 charged", "4 beyond_first", "5 beyond_first"]);
  });

  test("places are counted over the customer's lifetime, not per period", () => {
    const orders = [
      ...onDays({}, {}),
      anOrder({ placedAt: "2026-04-10" }),
      anOrder({ placedAt: "2026-04-11" }),
    ];
    expect(outcomes(invoiceOf(orders, { index: 1 }))).toEqual(["3 charged", "4 beyond_first"]);
  });

  test("test and cancelled orders take no place; unpaid, zero and refunded ones hold theirs", () => {
    const orders = onDays(
      { test: true },
      { status: "cancelled" },
      { status: "unpaid" },
      { subtotal: "0" },
      { refundedTotal: "100" },
      {},
    );
    const invoice = invoiceOf(orders);
    expect(outcomes(invoice)).toEqual([
      "- test",
      "- cancelled",
      "1 unpaid",
      "2 charged",
      "3 charged",
      "4 beyond_first",
    ]);
    expect(invoice.totals.inArrears).toEqual(usd("0"));
  });

  test("orders from before billing began and from the trial hold their places and are free", () => {
    const orders = ["2025-12-01", "2026-03-05", "2026-03-08", "2026-03-09"].map((placedAt) =>
      anOrder({ placedAt }),
    );
    expect(outcomes(invoiceOf(orders, { index: TRIAL_PERIOD_INDEX }))).toEqual(["2 in_trial"]);
    expect(outcomes(invoiceOf(orders))).toEqual(["3 charged", "4 beyond_first"]);
  });

  test("a period that Tallyhouse took over halfway bills only its second half", () => {
    const takenOver = { ...calendar, billingStartsAt: at("2026-03-11") };
    const invoice = calculateInvoice({
      account: { calendar: takenOver, agreements: [agreed("2026-03-11")] },
      period: periodByIndex(takenOver, 0),
      ranked: rankOrders(onDays({}, {})),
      findRate: rateFinder([]),
    });
    expect(outcomes(invoice)).toEqual(["1 before_billing", "2 charged"]);
  });

  test("is rounded once for the line, and the orders' shares add up to it", () => {
    const invoice = invoiceOf(onDays({ subtotal: "0.10" }, { subtotal: "0.10" }, { subtotal: "0.10" }));
    expect(invoice.totals.inArrears).toEqual(usd("0.01"));
    expect(invoice.orders.map(({ fee }) => toDecimal(fee))).toEqual(["0.01", "0.00", "0.00"]);
  });

  test("each order is priced at the terms in force when it was placed", () => {
    const agreements = [
      agreed("2026-03-01"),
      agreed("2026-03-11", { successFee: { rate: "2", firstOrders: 2 } }),
      agreed("2026-03-13", { successFee: null }),
    ];
    const invoice = invoiceOf(onDays({}, {}, {}, { customerId: "other" }), { agreements });
    expect(feeLines(invoice).map(({ amount }) => amount)).toEqual([usd("3.50"), usd("2.00")]);
    expect(outcomes(invoice)).toEqual(["1 charged", "2 charged", "3 beyond_first", "1 no_success_fee"]);
  });

  test("a what-if replaces the rate or the count, and still leaves the trial free", () => {
    const orders = onDays({}, {}, {}, {}, {});
    expect(invoiceOf(orders, { whatIf: { rate: "5" } }).totals.inArrears).toEqual(usd("15"));
    expect(invoiceOf(orders, { whatIf: { firstOrders: 5 } }).totals.inArrears).toEqual(usd("17.50"));
    const trial = invoiceOf([anOrder({ placedAt: "2026-03-02" })], {
      index: TRIAL_PERIOD_INDEX,
      whatIf: { rate: "5" },
    });
    expect(outcomes(trial)).toEqual(["1 in_trial"]);
  });
});

describe("customers", () => {
  test.each([
    ["referred on the first order only", [{}, { referred: false }], ["1 charged", "2 charged"]],
    [
      "referred after they had ordered",
      [{ referred: false }, {}],
      ["1 existing_customer", "2 existing_customer"],
    ],
    ["never referred", [{ referred: null }], ["1 not_referred"]],
    ["referred before the first order", [{ referred: null, referredAt: at("2026-03-09") }], ["1 charged"]],
    [
      "referred the day after it",
      [{ referred: null, referredAt: at("2026-03-11") }],
      ["1 existing_customer"],
    ],
    [
      "whose referred order was cancelled",
      [{ status: "cancelled" }, { referred: false }],
      ["- cancelled", "1 charged"],
    ],
    ["referred on a test order only", [{ test: true }, { referred: false }], ["- test", "1 not_referred"]],
    ["unknown", [{ customerId: null }, { customerId: null }], ["- unattributed", "- unattributed"]],
  ])("%s", (_story, facts, expected) => {
    expect(outcomes(invoiceOf(onDays(...facts)))).toEqual(expected);
  });

  test("an order with an id and an address links them, even if it comes last", () => {
    const orders = onDays(
      { customerId: null, customerEmail: "a" },
      { customerId: "7" },
      { customerId: "7", customerEmail: "a" },
    );
    expect(invoiceOf(orders).orders.map(({ rank }) => rank)).toEqual([1, 2, 3]);
  });

  test("two ids that share an address stay two customers, and the earlier keeps the address", () => {
    const orders = onDays(...["7", "8", null].map((customerId) => ({ customerId, customerEmail: "a" })));
    expect(invoiceOf(orders).orders.map(({ customer }) => customer)).toEqual(["7", "8", "7"]);
  });

  test("orders of one moment rank by id as a number, with every digit", () => {
    const ids = ["820982911946154509", "10", "820982911946154508", "9"];
    const invoice = invoiceOf(ids.map((externalId) => anOrder({ externalId })));
    expect(invoice.orders.map(({ order }) => orderLabel(order))).toEqual([
      "9",
      "10",
      "820982911946154508",
      "820982911946154509",
    ]);
  });
});

describe("the total", () => {
  test("59.00 base and 38.50 fee make 97.50, of which only 38.50 is ours to post", () => {
    expect(invoiceOf([anOrder({ subtotal: "1100" })]).totals).toEqual({
      total: usd("97.50"),
      inAdvance: usd("59"),
      inArrears: usd("38.50"),
    });
  });

  test("without a trial, the first invoice holds its own base fee as well as the next", () => {
    const account = {
      calendar: { ...calendar, anchors: [at("2026-03-01")] },
      agreements: [agreed("2026-03-01")],
    };
    const inAdvance = (index) =>
      calculateInvoice({
        account,
        period: periodByIndex(account.calendar, index),
        ranked: [],
        findRate: rateFinder([]),
      }).totals.inAdvance;
    expect([inAdvance(0), inAdvance(1)]).toEqual([usd("118"), usd("59")]);
  });

  test("the base fee is the coming period's, at that period's terms", () => {
    const [line] = invoiceOf([], {
      agreements: [agreed("2026-03-01"), agreed("2026-04-07", { baseFee: "99" })],
    }).lines;
    expect(line).toMatchObject({
      amount: usd("99"),
      covers: { start: at("2026-04-07"), end: at("2026-05-07") },
    });
  });

  test("a base fee in a new currency is shown and left out of the total", () => {
    const invoice = invoiceOf([anOrder()], {
      agreements: [agreed("2026-03-01"), agreed("2026-04-07", { currency: "EUR" })],
    });
    expect(invoice.totals.total).toEqual(usd("3.50"));
    expect(invoiceNotices(invoice)).toEqual([
      "The line of 59.00 EUR is in another currency and is not in the total.",
    ]);
  });

  test("an annual fee appears once a year, and renegotiated terms do not restart the year", () => {
    const annual = (from, baseFee) => agreed(from, { interval: "annual", baseFee, cap: null });
    const agreements = [annual("2026-03-01", "590"), annual("2026-08-01", "600")];
    const lines = Array.from(
      { length: 15 },
      (_, index) => invoiceOf([], { index: index - 1, agreements }).lines,
    ).flat();
    expect(lines.map(({ amount, covers }) => `${toDecimal(amount)} ${formatPeriod(covers)}`)).toEqual([
      "590.00 8 Mar 2026 – 7 Mar 2027",
      "600.00 8 Mar 2027 – 7 Mar 2028",
    ]);
  });

  test("owed 130 under a cap of 100 with 20 used: post 80, keep 50", () => {
    expect(splitAtCap(usd("130"), usd("100"), usd("20"))).toEqual({ post: usd("80"), keep: usd("50") });
    expect(splitAtCap(usd("130"), usd("100"), usd("541.72"))).toEqual({ post: usd("0"), keep: usd("130") });
  });

  test("a range of several periods has one line for their base fees, and no one period's cap", () => {
    const invoice = calculateInvoice({
      account: { calendar, agreements: [agreed("2026-03-01")] },
      period: { start: at("2026-03-08"), end: at("2026-06-06") },
      ranked: rankOrders([anOrder({ subtotal: "20000" })]),
      findRate: rateFinder([]),
    });
    expect(invoice).toMatchObject({
      lines: [{ renewals: 3, amount: usd("177") }, { amount: usd("700") }],
      overCap: null,
    });
  });

  test("a fee over the cap stays whole on the invoice, and the excess is named", () => {
    const invoice = invoiceOf([anOrder({ subtotal: "20000" })]);
    expect([invoice.totals.inArrears, invoice.overCap]).toEqual([usd("700"), usd("200")]);
  });
});

describe("another currency", () => {
  const euros = [anOrder({ currency: "EUR", placedAt: "2026-03-20T23:00:00Z" })];
  const rate = (day, value) => ({ from: "EUR", to: "USD", day, rate: value });

  test("is converted at the latest rate of the 7 days up to the order, never a later one", () => {
    const rates = [rate("2026-03-13", "1.1"), rate("2026-03-18", "1.2"), rate("2026-03-21", "9")];
    expect(invoiceOf(euros, { rates }).orders[0]).toMatchObject({ base: usd("120"), exchangeRate: rates[1] });
    expect(invoiceOf(euros, { rates: [rates[0]] }).totals.inArrears).toEqual(usd("3.85"));
  });

  test("without a rate blocks the invoice and says which", () => {
    const invoice = invoiceOf([...euros, anOrder()], { rates: [rate("2026-03-12", "1.1")] });
    expect(invoice.totals).toBeNull();
    expect(feeLines(invoice)).toMatchObject([{ amount: null }]);
    expect(invoice.missingRates).toEqual([{ from: "EUR", to: "USD", day: "2026-03-20" }]);
  });

  test("needs no rate for an order that is not charged", () => {
    expect(invoiceOf([anOrder({ currency: "EUR", referred: false })]).totals.total).toEqual(usd("59"));
  });
});

test("no sequence of orders changes an invoice", () => {
  const facts = fc.record({
    placedAt: fc.constantFrom("2026-03-02", "2026-03-10", "2026-03-11"),
    customerId: fc.constantFrom(null, "1", "2"),
    customerEmail: fc.constantFrom(null, "a", "b"),
    referred: fc.constantFrom(true, true, false, null),
    status: fc.constantFrom("paid", "paid", "unpaid", "cancelled"),
    subtotal: fc.constantFrom("0.10", "33.33", "100"),
  });
  const shuffled = fc
    .array(facts.map(anOrder), { maxLength: 25, size: "max" })
    .chain((orders) =>
      fc.tuple(fc.constant(orders), fc.shuffledSubarray(orders, { minLength: orders.length })),
    );
  fc.assert(
    fc.property(shuffled, ([orders, reordered]) => {
      expect(invoiceOf(reordered)).toEqual(invoiceOf(orders));
    }),
    { numRuns: 500 },
  );
});
