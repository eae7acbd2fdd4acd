import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { closedPeriod } from "@/testing/billed-shop";
import { withCredits } from "@/testing/credited-shop";
import { usd } from "@/testing/examples";
import { importPayoutsFile, payoutsExport } from "@/testing/reconciled-world";
import { ANNUAL, createShopifyWorld } from "@/testing/shopify-world";

const table = async (world, query) =>
  Object.fromEntries(
    (await world.api.reports.view(query)).rows.map(({ label, cells }) => [
      label,
      cells.map(({ value }) => (value?.currency ? toDecimal(value) : value)).join(" "),
    ]),
  );

test("recurring revenue moves by new, expansion, contraction, churn and frozen, and trials convert", async () => {
  const world = await createShopifyWorld();
  await world.api.settings.setTrialPlan({ planId: await world.plan("Trial", { trialDays: 7 }) });
  const [grows, annual, freezes, leaves, tester] = [
    await world.install(),
    await world.install(),
    await world.install(),
    await world.install(),
    await world.install(),
  ];
  await grows.subscribe({ terms: { trialDays: 7 }, discount: { kind: "amount", value: "9", intervals: 1 } });
  await annual.subscribe({ terms: { ...ANNUAL, baseFee: "1200", trialDays: 7 } });
  for (const shop of [freezes, leaves]) await shop.subscribe({ terms: { trialDays: 7 } });
  await tester.subscribe({ test: true, terms: { trialDays: 7 } });
  await world.passTo("2026-04-10");
  await freezes.play("set", { condition: "unpaid" });
  await leaves.subscribe({ terms: { baseFee: "20" } });
  await world.passTo("2026-05-10");
  await freezes.play("set", { condition: "open" });
  await leaves.cancel();
  await world.settle();
  expect(await table(world, { report: "recurring" })).toMatchObject({
    "Mar 2026": "0.00 268.00 0.00 0.00 0.00 0.00 268.00",
    "Apr 2026": "268.00 0.00 9.00 -39.00 0.00 -59.00 179.00",
    "May 2026": "179.00 0.00 0.00 0.00 -20.00 59.00 218.00",
  });
  expect(await table(world, { report: "trials" })).toMatchObject({
    "Mar 2026": "5 4 80",
    "Apr 2026": "0 0 ",
  });
});

test("the reports agree to the cent with the history, the merchant's bill and the payouts", async () => {
  const { world, shop: plain } = await closedPeriod({ subtotal: "1100" });
  const shop = withCredits(world, plain);
  await shop.use(1150, "2026-03-15");
  await shop.approveInvoice();
  await world.billTo("2026-03-31T01:00:00Z");
  await world.passTo("2026-04-16");
  await shop.ask({ chargeId: (await shop.charge("usage")).id, method: "refund", amount: "7.77" });
  await shop.play("refund_sale", {
    amount: "7.77",
    saleId: (await shop.atShopify()).transactions.find(({ type }) => type === "AppUsageSale").id,
  });
  await shop.ask({ amount: "3.33", knowingly: true });
  await shop.subscribe({ terms: { baseFee: "29" } });
  await shop.order("2", "2026-04-16", "200");
  await world.billTo("2026-05-01");
  await shop.approveInvoice();
  await shop.play("uninstall");
  await world.billTo("2026-06-20");
  await importPayoutsFile(world, await payoutsExport(world));

  expect(await table(world, { report: "revenue" })).toMatchObject({
    "Mar 2026": "118.00 38.50 12.50 0.00 0.00 0.00 169.00",
    "Apr 2026": "29.00 0.00 0.00 0.00 -25.10 0.00 3.90",
    "May 2026": "0.00 7.00 0.00 0.00 0.00 0.00 7.00",
  });
  expect(await table(world, { report: "ageing" })).toMatchObject({
    "31 to 60 days": "7.00 0.00 0.00 0.00 7.00",
    "Up to 30 days": "0.00 0.00 0.00 0.00 0.00",
  });

  const balances = {};
  for (const month of ["2026-03", "2026-04", "2026-05", "2026-06"]) {
    const { rows } = await world.api.reports.view({ report: "journal", month });
    expect(rows.at(-1).cells[0]).toEqual(rows.at(-1).cells[1]);
    for (const { label, cells } of rows.slice(0, -1))
      balances[label] = (balances[label] ?? 0n) + (cells[0].value?.minor ?? -cells[1].value.minor);
  }
  const cents = (amounts) => amounts.reduce((total, amount) => total + usd(amount).minor, 0n);
  const shares = (await payoutsExport(world))
    .trim()
    .split("\r\n")
    .slice(1)
    .map((line) => line.split(",")[9]);
  expect(balances).toMatchObject({
    Bank: cents(shares),
    "Held by Shopify": 0n,
    "Charged, not yet paid": 0n,
    "Owed to merchants": 0n,
    "Billed, not yet charged": cents(await shop.owed()),
  });
  expect(balances.Bank + balances["Shopify's fees"]).toBe(cents(await shop.bill()));

  const { rows: cash } = await world.api.reports.view({ report: "cash" });
  const inHistory = (await shop.history("charge.paid")).map((summary) => /^Paid (\S+)/.exec(summary)[1]);
  expect(cash.reduce((total, { cells }) => total + cells[2].value.minor, 0n)).toBe(cents(inHistory));
  for (const { value, drill } of cash.flatMap(({ cells }) => cells).filter((cell) => cell.value.minor)) {
    const { rows, total } = await world.api.reports.figures({ ...drill, currency: "USD" });
    expect([rows.reduce((all, { amount }) => all + amount, 0n), rows.length]).toEqual([value.minor, total]);
  }
  expect(String(await world.download("report.csv", { report: "journal", month: "2026-05" }))).toContain(
    '2026-05,Success fees billed,"Billed, not yet charged",7.00,,USD\r\n',
  );
});

test("a write-off and a void count in their own month, and leave the earlier one as it was", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.approveInvoice();
  await shop.play("uninstall");
  await world.billTo("2026-04-05");
  const march = (await table(world, { report: "revenue" }))["Mar 2026"];
  await finance.void({ id, reason: "Wrong.", redraft: true });
  const again = (await shop.invoices()).find(
    ({ status, periodIndex }) => status === "draft" && periodIndex === 0,
  );
  await shop.approveInvoice(again);
  await finance.writeOff({ id: again.id, reason: "Gone." });
  expect(await table(world, { report: "revenue" })).toMatchObject({
    "Mar 2026": march,
    "Apr 2026": "0.00 0.00 0.00 0.00 0.00 -35.00 -35.00",
  });
});
