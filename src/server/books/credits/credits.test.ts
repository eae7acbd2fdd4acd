import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { doubleCreditWarnings, recommendCreditMethod } from "@/domain/credits/check-request";
import { baseFeeForDays } from "@/domain/credits/creditable-amounts";
import { toDecimal } from "@/domain/money";
import { closedPeriod } from "@/testing/billed-shop";
import { paidShop, refusal, withCredits } from "@/testing/credited-shop";
import { usd } from "@/testing/examples";
import { linesOf } from "@/testing/shopify-world";

test("bad input gets an error on its field, and nothing is sent", async () => {
  const { world, shop, chargeId } = await paidShop();
  for (const [typed, error] of [
    [{ amount: "0.00" }, { amount: "Enter an amount above zero." }],
    [{ amount: "-5" }, { amount: "Enter the amount without a minus." }],
    [{ amount: "1,50" }, { amount: "Enter an amount such as 10.00." }],
    [{ amount: "1.005" }, { amount: "USD has 2 decimal places." }],
    [{ currency: "EUR" }, { currency: "This merchant is billed in USD." }],
    [{ chargeId, currency: "EUR" }, { currency: "The charge is in USD." }],
    [{ chargeId, amount: "59.01" }, { amount: "Only 59.00 USD is left to give back." }],
    [{ chargeId: randomUUID() }, { chargeId: "Choose one of the charges that Shopify has accepted." }],
    [
      { chargeId, days: { from: "2026-03-20", to: "2026-04-05" } },
      { days: "Choose days within the period that the charge paid for." },
    ],
    [{ method: "refund" }, { method: "A refund comes out of a charge." }],
    [{ note: " " }, { note: "Fill this in." }],
    [{ category: "" }, { category: "Choose a reason." }],
    [{ ticketUrl: "javascript:alert(1)" }, { ticketUrl: "Enter a link that begins with https://." }],
  ])
    expect(await refusal(shop.ask(typed)), JSON.stringify(typed)).toEqual(error);
  await shop.play("uninstall");
  await world.settle();
  expect(await refusal(shop.ask())).toEqual({
    method: "The app is not installed on this shop, so Shopify takes no credit.",
  });
  expect([await world.db.creditNote.count(), await shop.credits()]).toEqual([0, []]);
});

test("credits, refunds and requests under way share one ceiling, and an ended request frees its part", async () => {
  const { world, shop, chargeId } = await paidShop();
  const ask = (method, amount) => shop.ask({ chargeId, method, amount, knowingly: true });
  await ask("credit", "20");
  await ask("refund", "20");
  await world.api.credits.setLimits({ support: "0", finance: "0", admin: "0" });
  const waiting = await ask("credit", "15");
  for (const method of ["credit", "refund"])
    expect(await refusal(ask(method, "4.01"))).toEqual({ amount: "Only 4.00 USD is left to give back." });
  await expect(world.as("finance").credits.withdraw({ id: waiting.id, reason: "No" })).rejects.toThrow(
    "Only the requester",
  );
  await world.as("support").credits.withdraw({ id: waiting.id, reason: "Too much." });
  expect(toDecimal((await shop.charge()).left)).toBe("19.00");
  await expect(world.api.credits.approve({ id: waiting.id })).rejects.toThrow("is now withdrawn");
});

test("splitting does not evade the limit of 100 USD in 30 days, even between two people", async () => {
  const { world, shop } = await paidShop();
  const statusOf = async (amount, role) => (await shop.ask({ amount, role, knowingly: true })).status;
  expect([await statusOf("60"), await statusOf("40", "finance"), await statusOf("0.01")]).toEqual([
    "pending",
    "pending",
    "requested",
  ]);
  await world.passTo("2026-04-19T00:00:01Z");
  expect(await statusOf("100")).toBe("pending");
});

test("nobody approves or rejects their own, admins included, and support approves nothing", async () => {
  const { world, shop } = await paidShop();
  const { id, overLimit } = await shop.ask({ role: "admin", amount: "101" });
  expect(overLimit).toBe("It is over the requester's limit of 100.00 USD for one merchant.");
  await expect(world.as("admin").credits.approve({ id })).rejects.toThrow("Nobody decides their own");
  await expect(world.as("admin").credits.reject({ id, reason: "No" })).rejects.toThrow(
    "Nobody decides their own",
  );
  await expect(world.as("support").credits.approve({ id })).rejects.toThrow("Only finance and admin");
  expect((await world.api.home.inbox()).map(({ kind }) => kind)).toEqual(["credit_to_approve"]);
  await world.as("finance").credits.reject({ id, reason: "Too generous." });
  expect([await shop.note(id), await shop.credits()]).toMatchObject([
    { status: "rejected", number: null, reply: null },
    [],
  ]);
});

test("another currency is measured at the day's rate, and without one needs a second person", async () => {
  const { world, shop } = await paidShop({ terms: { currency: "EUR" } });
  const ask = (amount) => shop.ask({ amount, currency: "EUR", knowingly: true });
  const unmeasured = await ask("1");
  expect(unmeasured.overLimit).toContain("no recent EUR to USD rate");
  await world.as("support").credits.withdraw({ id: unmeasured.id, reason: "Later." });
  await world.api.exchangeRates.set({ from: "EUR", to: "USD", day: "2026-03-19", rate: "1.25" });
  expect([(await ask("80")).status, (await ask("0.01")).status]).toEqual(["pending", "requested"]);
});

test("an approval checks again: a refund at Shopify meanwhile has used up the charge", async () => {
  const { world, shop, chargeId } = await paidShop({ terms: { baseFee: "200" } });
  const { id } = await shop.ask({ chargeId, amount: "150" });
  await shop.play("refund_sale", { amount: "100" });
  await expect(world.api.credits.approve({ id })).rejects.toThrow("Only 100.00 USD is left");
  expect(await shop.credits()).toEqual([]);
});

test("it recommends a credit or a refund, and says why", async () => {
  const { world, shop } = await paidShop();
  const advice = async (amount) =>
    recommendCreditMethod(await shop.claim(), await shop.charge(), usd(amount));
  expect(await advice("10")).toMatchObject({
    method: "credit",
    why: expect.stringContaining("comes off the next bills"),
  });
  await world.passTo("2026-04-01");
  expect(await advice("10")).toEqual({
    method: "credit",
    why: "Shopify refunds only a charge that has been paid.",
  });
  await shop.play("pay_bill");
  await shop.cancel();
  await shop.check();
  expect(await advice("10")).toMatchObject({
    method: "refund",
    why: expect.stringContaining("No bill is coming"),
  });
});

test("unused days are priced by the day, and days that Shopify has prorated are warned of", async () => {
  const { world, shop } = await paidShop({ terms: { baseFee: "20" } });
  const old = await shop.charge();
  expect(toDecimal(baseFeeForDays(old, { from: "2026-03-16", to: "2026-03-31" }))).toBe("10.00");
  await world.passTo("2026-03-22");
  await shop.subscribe({ terms: { baseFee: "10" } });
  const warnings = async (days) => doubleCreditWarnings(await shop.claim(), { chargeId: old.id, days });
  expect(await warnings({ from: "2026-03-10", to: "2026-03-22" })).toEqual([]);
  expect(await warnings({ from: "2026-03-10", to: "2026-03-23" })).toEqual([
    "Shopify has already prorated the days from 22 Mar 2026: it gives back about 3.00 USD itself.",
  ]);
  await shop.play("pay_bill");
  await shop.check();
  expect([toDecimal((await shop.charge()).left), await world.db.creditNote.count()]).toEqual(["17.00", 0]);
});

/** INV-000001 has collected 35.00 for order 1 and 7.00 for order 2. */
async function collected() {
  const { world, shop: plain, id: invoiceId } = await closedPeriod();
  const shop = withCredits(world, plain);
  await shop.order("2", "2026-03-11", "200");
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  const refund = (id, subtotal) =>
    shop.order(id, id === "1" ? "2026-03-10" : "2026-03-11", subtotal, { status: "cancelled" });
  const corrections = async () =>
    linesOf(await shop.invoice()).filter((line) => line.startsWith("correction"));
  return { world, shop, invoiceId, refund, corrections, chargeId: (await shop.charge("usage")).id };
}

test("chosen orders give back their fee once, and stay billed", async () => {
  const { world, shop, invoiceId, chargeId, corrections } = await collected();
  const source = { kind: "orders", invoiceId, orders: ["2"] };
  expect(await refusal(shop.ask({ source, chargeId, amount: "7.01" }))).toEqual({
    amount: "Only 7.00 USD is left to give back.",
  });
  const note = await shop.ask({ source, chargeId, amount: "7" });
  expect(note.reply).toBe(
    "We have issued a credit of 7.00 USD (Success fee for order 2 on INV-000001). Shopify will take it off this app's charges on your coming bills. The reference is credit note CN-000001.",
  );
  expect(await refusal(shop.ask({ source, chargeId, amount: "1", knowingly: true }))).toEqual({
    amount: "Nothing is left to give back.",
  });
  expect((await world.api.invoices.get({ id: invoiceId })).creditNotes).toMatchObject([{ number: 1 }]);
  await world.billTo("2026-04-30");
  expect([await corrections(), await shop.owed()]).toEqual([[], []]);
});

test("an order that was credited and is then cancelled is not given back again, and another order still is", async () => {
  const { world, shop, invoiceId, chargeId, refund, corrections } = await collected();
  await shop.ask({ source: { kind: "orders", invoiceId, orders: ["2"] }, chargeId, amount: "7" });
  await refund("2", "200");
  await world.billTo("2026-04-30");
  expect(await corrections()).toEqual([]);
  await refund("1", "1000");
  expect(await corrections()).toEqual(["correction -35.00"]);
});

test("a credit of a line and a later correction together never pass what was billed", async () => {
  const { world, shop, invoiceId, chargeId, refund, corrections } = await collected();
  await shop.ask({ source: { kind: "line", invoiceId, line: 1 }, chargeId, amount: "30" });
  await refund("1", "1000");
  await world.billTo("2026-04-30");
  expect(await corrections()).toEqual(["correction -12.00"]);
});

test("a correcting line is warned of, and its negative balance becomes a credit once", async () => {
  const { world, shop, invoiceId, chargeId, refund } = await collected();
  await refund("2", "200");
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  expect(await refusal(shop.ask({ chargeId }))).toEqual({
    acceptedWarnings: expect.stringMatching(/^A correcting line on INV-000002 .* has given back 7.00 USD/),
  });
  expect(toDecimal((await shop.claim({ kind: "orders", invoiceId, orders: ["2"] })).part.left)).toBe("0.00");

  const balance = {
    source: { kind: "balance", currency: "USD" },
    amount: "7",
    category: "balance",
    knowingly: true,
  };
  await expect(shop.ask(balance)).rejects.toThrow("Only finance and admin");
  expect(await shop.owed()).toEqual(["-7.00"]);
  await shop.ask({ ...balance, role: "finance" });
  expect([await shop.owed(), await shop.credits()]).toEqual([[], ["7"]]);
  expect(await refusal(shop.ask({ ...balance, role: "finance" }))).toEqual({
    amount: "Nothing is left to give back.",
  });
});

test("an invoice's base fee leads to the charge that Shopify made for it", async () => {
  const { shop, invoiceId } = await collected();
  const { charges } = await shop.claim({ kind: "line", invoiceId, line: 0 });
  expect(charges.map(({ name }) => name)).toEqual(["Base fee, Custom, 31 Mar 2026 – 29 Apr 2026"]);
});

test("the register adds up by reason, person and month, and its export and the audit log keep text as text", async () => {
  const { world, shop, chargeId } = await paidShop();
  const { id } = await shop.ask({ note: "=SUM(A1)", category: "outage" });
  await world.passTo("2026-04-02");
  await shop.ask({ role: "finance", method: "refund", chargeId, amount: "5", category: "outage" });
  await shop.ask({ amount: "500", knowingly: true });
  const totals = async (by) =>
    (await world.api.credits.totals({ by })).map(
      ({ group, credited, owed }) => `${group} ${toDecimal(credited)} ${toDecimal(owed)}`,
    );
  expect(await totals("category")).toEqual(["outage 10.00 5.00"]);
  expect(await totals("person")).toEqual(["Test finance 0.00 5.00", "Test support 10.00 0.00"]);
  expect(await totals("month")).toEqual(["2026-04 0.00 5.00", "2026-03 10.00 0.00"]);
  expect(String(await world.download("credits.csv", { month: "2026-03" }))).toMatch(
    /\r\nCN-000001,.*,10.00,USD,A gesture of goodwill,Outage or fault,'=SUM\(A1\),[^\n]*\n$/,
  );
  expect(await world.pdfText("credit-note.pdf", { id })).toMatch(
    /Credit note CN-000001.*shop-1.*Outage or fault.*10.00 USD/s,
  );
  await expect(world.db.creditNote.update({ where: { id }, data: { amount: 1n } })).rejects.toThrow(
    "cannot be changed",
  );

  const audit = async (filter) =>
    (await world.as("finance").history.audit(filter)).rows.map(({ kind }) => kind);
  expect(await audit({ staffId: world.staff.finance.id })).toEqual(["credit.approved", "credit.requested"]);
  expect(await audit({ q: "api key" })).toEqual(["settings.key_created"]);
  expect(await audit({ q: "renewed" })).toEqual([]);
  expect(String(await world.download("audit-log.csv", { q: "SUM" }))).toContain("'=SUM(A1)");
});

test("a proration that is still to come, and a correcting line, lower the ceiling", async () => {
  const { world, shop, invoiceId, refund } = await collected();
  await refund("1", "1000");
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  await world.passTo("2026-05-15");
  await shop.cancel(true);
  const left = [
    await shop.charge("usage"),
    (await shop.claim({ kind: "line", invoiceId, line: 1 })).part,
    await shop.charge(),
  ];
  expect(left.map((each) => toDecimal(each.left))).toEqual(["7.00", "7.00", "29.50"]);
});

test("a failed credit that held a correction back can still be sent, and a correction after a credit on a charge is flagged", async () => {
  const { world, shop, invoiceId, chargeId, refund, corrections } = await collected();
  await shop.ask({ chargeId, amount: "2" });
  await shop.play("fault", { kind: "refused", on: "appCreditCreate" });
  const { id } = await shop.ask({
    source: { kind: "orders", invoiceId, orders: ["1"] },
    chargeId,
    amount: "20",
    knowingly: true,
  });
  await refund("1", "1000");
  await world.billTo("2026-04-30");
  expect([await corrections(), (await shop.invoice()).flags.map(({ kind }) => kind)]).toEqual([
    ["correction -15.00"],
    ["negative", "credited"],
  ]);
  await shop.approveInvoice();
  await world.api.credits.retry({ id, attempts: 1 });
  expect(await shop.credits()).toEqual(["2", "20"]);
});

test("a request counts toward the limit from its approval, and a credit given elsewhere is warned of", async () => {
  const { world, shop } = await paidShop();
  const { id } = await shop.ask({ amount: "500" });
  await shop.play("drift", { kind: "foreign_credit" });
  await world.passTo("2026-03-23");
  expect((await shop.claim()).warnings).toContain(
    "A credit of 8.00 USD was given outside Tallyhouse on 21 Mar 2026.",
  );
  await world.passTo("2026-04-25");
  await world.api.credits.approve({ id });
  expect((await shop.ask({ amount: "1", knowingly: true })).status).toBe("requested");
});
