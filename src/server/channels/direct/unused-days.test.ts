import { expect, test } from "vitest";
import { prorationLines } from "@/domain/invoices/proration-lines";
import { toDecimal } from "@/domain/money";
import { refusal } from "@/testing/credited-shop";
import { directStore, withSecondApprover } from "@/testing/direct-store";
import { at, growth } from "@/testing/examples";
import { ANNUAL } from "@/testing/shopify-world";

const titled = ({ lines }) => lines.map(({ title, amount }) => `${title} ${amount}`);
const end = ({ api }, { merchantId }, endsOn) =>
  api.merchants.endBilling({ merchantId, endsOn, reason: "Closed" });
const balance = async (store) =>
  toDecimal((await store.claim({ kind: "balance", currency: "USD" })).part.left);
const baseFeeOf = (invoiceId) => ({ kind: "line", invoiceId, line: 0 });

test("a backdated end gives back every day that was paid for, though its period then nets below zero", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await store.transfer("59");
  await store.bill("2026-02-28");
  await store.transfer("59", { reference: "INV-000002" });
  world.advanceTo("2026-03-05");
  await end(world, store, "2026-02-14");
  expect(titled(await store.bill("2026-03-31"))).toEqual([
    "Base fee correction -59.00",
    "Proration correction -29.50",
  ]);
  expect(await balance(store)).toBe("88.50");
});

test.each(["2026-03-20", "2026-04-05"])(
  "an annual plan ended as of 15 March gives back the same when entered on %s",
  async (day) => {
    const { world, store } = await directStore({ terms: { ...ANNUAL, baseFee: "1200" } });
    await store.bill("2026-01-31");
    await store.transfer("1200");
    await world.billTo(day);
    await withSecondApprover(world, end(world, store, "2026-03-15"));
    await world.billTo("2026-06-05");
    expect((await store.invoices()).map(({ amount }) => amount).toSorted()).toEqual([-105863n, 120000n]);
  },
);

test("an order that is cancelled after the last invoice gives its fee back", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await store.transfer("59");
  world.advanceTo("2026-02-07");
  await store.order("1", "2026-02-03", "1100");
  await end(world, store, "2026-02-07");
  await store.bill("2026-02-28");
  world.advanceTo("2026-03-05");
  await store.order("1", "2026-02-03", "1100", { status: "cancelled", updatedAt: at("2026-03-05") });
  expect(titled(await store.bill("2026-03-31"))).toContain("Success fee correction -38.50");
  expect(await balance(store)).toBe("44.25");
});

// A week of February is used, which is 14.75 of 59.00.
test.each([
  ["written off", "0.00", ({ api }, _, id) => api.invoices.writeOff({ id, reason: "Gone" })],
  ["waived", "0.00", ({ api }, _, id) => api.invoices.void({ id, reason: "Gone", redraft: false })],
  [
    "paid with 30.00 and then written off",
    "15.25",
    ({ api }, store, id) => store.transfer("30").then(() => api.invoices.writeOff({ id, reason: "Gone" })),
  ],
  [
    "paid and credited in full",
    "59.00",
    (_, store, id) => store.transfer("59").then(() => store.ask({ source: baseFeeOf(id), amount: "59" })),
  ],
  [
    "paid and credited by 10.00",
    "54.25",
    (_, store, id) => store.transfer("59").then(() => store.ask({ source: baseFeeOf(id), amount: "10" })),
  ],
])("unused days of a fee that was %s leave a balance of %s, for good", async (_, expected, act) => {
  const { world, store } = await directStore();
  const { id } = await store.bill("2026-01-31");
  world.advanceTo("2026-02-07");
  await act(world, store, id);
  await end(world, store, "2026-02-07");
  await store.bill("2026-02-28");
  expect(await balance(store)).toBe(expected);
  await world.billTo("2026-04-30");
  expect(await store.invoices()).toHaveLength(2);
});

test("writing off what the unused days left unpaid bills nothing again", async () => {
  const { world, store } = await directStore();
  const { id } = await store.bill("2026-01-31");
  await end(world, store, "2026-02-07");
  await store.bill("2026-02-28");
  await world.api.invoices.writeOff({ id, reason: "Gone" });
  await world.billTo("2026-04-30");
  expect([(await store.invoices()).length, await balance(store)]).toEqual([2, "0.00"]);
});

test("a credit on a base fee shares its ceiling with the unused days", async () => {
  const { world, store } = await directStore();
  const { id } = await store.bill("2026-01-31");
  await store.transfer("59");
  await end(world, store, "2026-02-07");
  await store.bill("2026-02-28");
  expect(await refusal(store.ask({ source: baseFeeOf(id), amount: "14.76" }))).toEqual({
    amount: "Only 14.75 USD is left to give back.",
  });
});

test("an invoice is not written off under a credit that awaits approval", async () => {
  const { world, store } = await directStore({ terms: { baseFee: "500" } });
  const { id } = await store.bill("2026-01-31");
  await store.ask({ source: baseFeeOf(id), amount: "300" });
  await expect(world.api.invoices.writeOff({ id, reason: "Gone" })).rejects.toThrow("awaits approval");
});

test("a balance that a void frees pays the next open invoice", async () => {
  const { world, store } = await directStore();
  const { id } = await store.bill("2026-01-31");
  await store.bill("2026-02-28");
  await store.ask({ amount: "30" });
  await world.api.invoices.void({ id, reason: "Agreed", redraft: false });
  expect([await balance(store), (await store.payment("INV-000002")).expected]).toEqual(["0.00", 2900n]);
});

test("an annual upgrade on a leap day is prorated over the year that began the day before", () => {
  const agreement = (day, baseFee) => ({
    planName: "Annual",
    effectiveFrom: at(day),
    terms: { ...growth, ...ANNUAL, baseFee },
  });
  const account = {
    isDirect: true,
    calendar: { billingStartsAt: at("2026-02-21"), anchors: [at("2026-02-28")], cycle: "monthly" },
    agreements: [agreement("2026-02-21", "1200"), agreement("2028-02-29", "2400")],
  };
  expect(
    prorationLines(account, { start: at("2028-02-28"), end: at("2028-03-28") }).map(
      ({ amount }) => amount.minor,
    ),
  ).toEqual([119672n]);
});
