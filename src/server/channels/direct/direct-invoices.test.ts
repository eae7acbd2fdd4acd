import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { anAddOn, define, singles, TRIO } from "@/testing/add-ons";
import { refusal } from "@/testing/credited-shop";
import { directStore, withSecondApprover } from "@/testing/direct-store";
import { at, growth } from "@/testing/examples";
import { mailServer } from "@/testing/mail-server";
import { findingsOf, reconcile } from "@/testing/reconciled-world";

const titled = ({ lines }) => lines.map(({ title, amount }) => `${title} ${amount}`);
const report = async ({ api }, name) => (await api.reports.view({ report: name })).rows;

test("months count from the 31st, the invoice collects the base fee too, and Shopify is never asked", async () => {
  const { world, store } = await directStore();
  expect(await store.bill("2026-01-31")).toMatchObject({
    amount: 5900n,
    inAdvance: 0n,
    dueAt: at("2026-02-15"),
    status: "approved",
  });
  world.advanceTo("2026-02-20");
  await store.order("1", "2026-02-10", "1100");
  const second = await store.bill("2026-02-28");
  expect(second.lines).toMatchObject([
    { amount: "59.00", detail: "In advance, for 28 Feb 2026 – 30 Mar 2026" },
    { amount: "38.50" },
  ]);
  expect([second.amount, await store.owed()]).toEqual([9750n, ["156.50"]]);
  expect(await store.state()).toMatchObject({
    billingMode: "direct",
    hasActivePayment: true,
    plan: { interval: "monthly", cap: null },
  });

  for (const ask of [
    store.sync,
    store.offer,
    store.review,
    store.cancel,
    () => world.api.invoices.collect(second),
  ])
    await expect(ask()).rejects.toThrow("billed directly");
  await world.billTo("2026-04-15");
  await reconcile(world);
  expect([await world.db.install.count(), await world.db.operation.count(), await findingsOf(world)]).toEqual(
    [0, 0, []],
  );
});

test("a change within a month and its end are prorated by line, and a backdated one is corrected", async () => {
  const { world, store } = await directStore();
  await define(world, [...TRIO, anAddOn("p", "100", { licence: "perpetual" })]);
  await store.bill("2026-01-31");
  world.advanceTo("2026-02-14");
  await store.changeTerms("2026-02-14", { terms: { ...growth, baseFee: "39" }, extras: singles("a", "p") });
  expect((await store.state()).entitlements.features).toEqual(["a", "p"]);
  expect(titled(await store.bill("2026-02-28"))).toEqual([
    "Base fee, Growth (custom) 39.00",
    "Add-on, A 60.00",
    "Unused days, Growth (custom) -10.00",
    "Days left, A 30.00",
    "Add-on, P 100.00",
  ]);

  world.advanceTo("2026-03-05");
  await withSecondApprover(
    world,
    world.api.merchants.endBilling({ merchantId: store.merchantId, endsOn: "2026-02-21", reason: "Closed" }),
  );
  expect(await store.state()).toMatchObject({ status: "cancelled", entitlements: { features: ["p"] } });
  // A quarter of February at 99.00, and all of March.
  expect(titled(await store.bill("2026-03-31"))).toEqual([
    "Base fee correction -99.00",
    "Proration correction -24.75",
  ]);
  expect(await store.owed()).toEqual(["154.25"]);
});

test("a merchant who comes back pays for the days left", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await world.api.merchants.endBilling({
    merchantId: store.merchantId,
    endsOn: "2026-02-07",
    reason: "A pause",
  });
  world.advanceTo("2026-02-21");
  await store.changeTerms("2026-02-21");
  expect(titled(await store.bill("2026-02-28"))).toEqual([
    "Base fee, Growth 59.00",
    "Unused days, Growth -44.25",
    "Days left, Growth 14.75",
  ]);
  await expect(store.changeTerms("2026-03-01", { terms: { ...growth, currency: "EUR" } })).rejects.toThrow(
    "are in USD",
  );
});

test("an overdue invoice is in the inbox and the ageing report until it is paid", async () => {
  const { world, store } = await directStore();
  const seen = async () => [
    (await world.api.home.inbox())
      .filter(({ kind }) => kind === "invoice_overdue")
      .map(({ detail }) => detail),
    (await report(world, "ageing"))[0].cells.slice(2, 4).map(({ value }) => toDecimal(value)),
  ];
  await store.bill("2026-01-31");
  await store.transfer("9");
  world.advanceTo("2026-02-14T23:59:00Z");
  expect(await seen()).toEqual([[], ["50.00", "0.00"]]);
  world.advanceTo("2026-02-15");
  expect(await seen()).toEqual([["50.00 USD of INV-000001 was due by 14 Feb 2026."], ["0.00", "50.00"]]);
  await store.transfer("50");
  expect(await seen()).toEqual([[], ["0.00", "0.00"]]);
});

test("a credit goes to the balance, which pays open invoices and can be paid out, and the journal closes", async () => {
  const { world, store } = await directStore();
  const { id: invoiceId } = await store.bill("2026-01-31");
  const source = { kind: "line", invoiceId, line: 0 };
  expect(await refusal(store.ask({ source, method: "refund" }))).toEqual({
    method: expect.stringContaining("goes to their balance"),
  });
  expect(await store.ask({ source, amount: "20" })).toMatchObject({
    status: "applied",
    number: 1,
    reply: expect.stringContaining("comes off what you owe us"),
  });
  expect(await store.payment()).toMatchObject({ expected: 3900n });
  await expect(world.api.invoices.void({ id: invoiceId, reason: "No", redraft: true })).rejects.toThrow(
    "credit note",
  );
  await store.transfer("39");
  expect(await refusal(store.ask({ source, amount: "40", knowingly: true }))).toEqual({
    amount: "Only 39.00 USD is left to give back.",
  });

  await store.ask({ amount: "30", knowingly: true });
  const payOut = {
    role: "finance",
    method: "refund",
    source: { kind: "balance", currency: "USD" },
    knowingly: true,
  };
  expect(await store.ask({ ...payOut, amount: "30" })).toMatchObject({ status: "refunded" });
  expect(await store.owed()).toEqual([]);
  const accounts = {};
  for (const { label, cells, isTotal } of await report(world, "journal"))
    if (!isTotal)
      accounts[label] = (accounts[label] ?? 0) + Number(cells[0].value?.minor ?? -cells[1].value.minor);
  expect(accounts).toEqual({
    Bank: 900,
    "Billed, not yet charged": 0,
    "Owed to merchants": 0,
    "Revenue: base fees": -5900,
    "Credits and refunds": 5000,
  });
  expect(await world.db.operation.count()).toBe(0);
});

test("an invoice is e-mailed once for each key, with its PDF, due date and instructions", async () => {
  const { world, store } = await directStore();
  const mails = await mailServer(world);
  const { id } = await store.bill("2026-01-31");
  const [key, settings] = [randomUUID(), await world.api.invoices.settings()];
  await expect(world.api.invoices.mail({ id, key })).rejects.toThrow("payment instructions");
  const company = { ...settings.company, name: "Us\r\nBcc: other@test.example" };
  await world.api.invoices.saveSettings({
    ...settings,
    company,
    payment: { days: 30, instructions: "Account 123" },
  });
  for (const _click of [1, 2]) await world.as("support").invoices.mail({ id, key }).then(world.runJobs);

  expect(mails).toEqual([
    [
      ["pay@store.example"],
      expect.stringMatching(/Please pay 59.00 USD by 14 Feb 2026.*Account 123.*filename=INV-000001.pdf/s),
    ],
  ]);
  expect(await world.pdfText("invoice.pdf", { id })).toMatch(
    /Due 14 Feb 2026.*quoting INV-000001.*Account 123/s,
  );
});
