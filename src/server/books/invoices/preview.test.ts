import { parse } from "csv-parse/sync";
import { extractText } from "unpdf";
import { expect, test } from "vitest";
import { growth, usd } from "@/testing/examples";
import { SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";
import { createWorld, ORDER_HEADER } from "@/testing/world";

async function start(details) {
  const world = await createWorld();
  const shop = await world.merchant(details);
  await shop.import(toCsv(SHOPIFY_EXPORT));
  return { world, shop, merchantId: shop.merchantId };
}

test("the open period shows 97.50, and why each order is or is not charged", async () => {
  const { shop } = await start();
  const { totals, orders, periods } = await shop.preview();
  expect(totals).toEqual({ total: usd("97.50"), inAdvance: usd("59"), inArrears: usd("38.50") });
  expect(periods.map(({ index }) => index)).toEqual([0, -1]);
  expect(orders.rows.map(({ label, rank, reason }) => `${label} ${rank} ${reason}`)).toEqual([
    "#5001 1 charged",
    "#5002 null cancelled",
    "#5003 2 charged",
    "#5004 1 charged",
    "#5005 3 charged",
    "#5006 2 charged",
    "#5007 4 beyond_first",
    "#5008 null unattributed",
    "#5009 1 unpaid",
  ]);
  expect(orders.rows[3]).toMatchObject({
    working: "200.00 − 50.00 refunded",
    base: usd("150"),
    fee: usd("5.25"),
  });
});

test("history that is imported later is never billed, but moves the ranks", async () => {
  const { shop } = await start();
  await shop.import([
    "Order id,Email,Placed at,Subtotal",
    "1,elm@shop.example,2025-06-01,500",
    "2,elm@shop.example,2025-07-01,500",
  ]);
  expect((await shop.preview()).totals.inArrears).toEqual(usd("35.00"));
  const history = await shop.preview({ range: { from: "2025-01-01", to: "2026-01-01" } });
  expect([history.totals.total, history.byReason]).toEqual([usd("0"), { before_billing: 2 }]);
});

test("an order is ranked with a history that reaches it only through other orders", async () => {
  const world = await createWorld();
  const shop = await world.merchant();
  await shop.import([
    `${ORDER_HEADER},Email`,
    "1,,2025-01-01,10,old@shop.example",
    "2,7,2025-02-01,10,old@shop.example",
    "3,7,2027-03-01,10,new@shop.example",
    "4,,2026-03-20,10,new@shop.example",
  ]);
  expect((await shop.preview()).orders.rows).toMatchObject([{ label: "4", rank: 3 }]);
});

test("a what-if shows beside the agreed total and stores nothing", async () => {
  const { shop } = await start();
  const whatIf = await shop.preview({ whatIf: { rate: "2", firstOrders: 4 } });
  expect([whatIf.totals.inArrears, whatIf.agreed.totals.inArrears]).toEqual([usd("46"), usd("38.50")]);
  expect(await shop.preview()).toMatchObject({ agreed: null, totals: { total: usd("97.50") } });
});

test("editing a plan leaves its merchants' terms alone, and new terms price only later orders", async () => {
  const { world, shop, merchantId } = await start();
  const dearer = { ...growth, baseFee: "99", successFee: { rate: "10", firstOrders: 3 } };
  await world.api.plans.update({
    id: shop.planId,
    version: 1,
    name: "Dearer",
    description: "",
    terms: dearer,
  });
  expect((await shop.preview()).totals.total).toEqual(usd("97.50"));

  await world.api.merchants.recordTerms({
    merchantId,
    planId: shop.planId,
    startsOn: "2026-03-21",
    trialEndsOn: "",
    reason: "Agreed",
  });
  expect((await shop.preview()).lines.map(({ amount }) => amount)).toEqual([
    usd("99"),
    usd("11.90"),
    usd("76"),
  ]);
});

test("a missing rate blocks the preview and reaches the inbox, until finance types it", async () => {
  const { world, shop } = await start();
  await shop.import([`${ORDER_HEADER},Currency`, "90,x,2026-03-09,100,EUR"]);
  expect(await shop.preview()).toMatchObject({
    totals: null,
    missingRates: [{ from: "EUR", to: "USD", day: "2026-03-09" }],
  });
  expect(await world.api.home.inbox()).toMatchObject([
    {
      kind: "missing_rate",
      period: 0,
      detail: "8 Mar 2026 – 6 Apr 2026: No EUR to USD rate for 9 Mar 2026 or the 7 days before.",
    },
  ]);

  await world.api.exchangeRates.set({ from: "EUR", to: "USD", day: "2026-03-02", rate: "1.20" });
  expect((await shop.preview()).totals.inArrears).toEqual(usd("42.70"));
  expect(await world.api.home.inbox()).toEqual([]);
});

test("the merchant page's periods are the previews' own figures", async () => {
  const { world, shop, merchantId } = await start();
  await shop.import([ORDER_HEADER, "90,x,2026-04-07,100"]);
  world.advanceTo("2026-05-20");
  const periods = await world.api.invoices.recentPeriods({ merchantId });
  expect(periods.map(({ totals }) => totals.inArrears)).toEqual([
    usd("0"),
    usd("38.50"),
    usd("3.50"),
    usd("0"),
  ]);
});

test("the CSV holds the lines, the total and every order, and a name never becomes a formula", async () => {
  const { world, merchantId } = await start({ name: '=HYPERLINK("x")' });
  const rows = parse(await world.download("invoice-preview.csv", { merchantId }), {
    bom: true,
    columns: true,
  });
  expect(rows.filter((row) => row.Amount).map((row) => [row.Description, row.Amount])).toEqual([
    ["Base fee, Growth 1", "59.00"],
    ["Success fee, 3.5%", "38.50"],
    [`'=HYPERLINK("x")`, "97.50"],
  ]);
  expect(rows.filter((row) => row.Kind === "order").map((row) => row.Fee)).toEqual([
    "3.15",
    "",
    "3.50",
    "5.25",
    "0.00",
    "26.60",
    "",
    "",
    "",
  ]);
});

test("the PDF keeps a name's letters, lists every order over several pages, and marks a what-if", async () => {
  const { world, shop, merchantId } = await start({ name: "Žółta Λάμπα <b>Лавка</b>" });
  await shop.import([
    ORDER_HEADER,
    ...Array.from({ length: 100 }, (_, index) => `A${index},c${index},2026-03-30,0`),
  ]);
  const textOf = async (input) =>
    extractText(new Uint8Array(await world.download("invoice-preview.pdf", { merchantId, ...input })), {
      mergePages: true,
    });

  const { text, totalPages } = await textOf({});
  for (const expected of [
    "Žółta Λάμπα <b>Лавка</b>",
    "Total 97.50 USD",
    "collects 59.00 USD",
    "#5007",
    "Past the first orders",
    "A99",
    `Page ${totalPages} of ${totalPages}`,
  ]) {
    expect(text).toContain(expected);
  }
  expect(totalPages).toBeGreaterThan(1);
  expect((await textOf({ whatIf: { rate: "2" } })).text).toContain(
    "What-if with a rate of 2%. These are not the agreed terms.",
  );
});

test.each([
  [{ range: { from: "2026-04-01", to: "2026-03-01" } }, "The end must come after the start."],
  [{ whatIf: { rate: "101" } }, "A rate is at most 100%."],
  [{ merchantId: "018f0000-0000-7000-8000-000000000000" }, "This merchant does not exist."],
])("%o is refused", async (request, message) => {
  const shop = await (await createWorld()).merchant();
  await expect(shop.preview(request)).rejects.toThrow(message);
});
