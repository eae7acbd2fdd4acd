import { randomUUID } from "node:crypto";
import { extractText } from "unpdf";
import { describe, expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { createShopifyWorld, linesOf, metered } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";
import { closePeriodsJob } from "./close-periods-job";

const reason = "Agreed";
const company = { name: "Made-up Ltd", address: "1 Example Street", taxId: "X-1", email: "" };

describe("closing", () => {
  test("two workers, a rerun and months of downtime give the invoices that a daily sweep gives", async () => {
    const world = await createShopifyWorld();
    const [watched, forgotten] = [await world.install(), await world.install()];
    const close = ({ merchantId }) => closePeriodsJob.execute(world.services, { input: { merchantId } }, 1);
    for (const shop of [watched, forgotten]) await shop.subscribe({ terms: metered() });
    for (const month of ["03", "04", "05"]) {
      world.advanceTo(`2026-${month}-20`);
      for (const shop of [watched, forgotten]) await shop.order(month, `2026-${month}-10`, `${month}00`);
      await close(watched);
    }
    world.advanceTo("2026-06-01");
    await Promise.all([watched, forgotten, forgotten, forgotten].map(close));
    await close(forgotten);
    const figures = async (shop) =>
      (await shop.invoices()).map(({ amount, fingerprint }) => [amount, fingerprint]);
    expect(await figures(forgotten)).toEqual(await figures(watched));
    expect((await figures(forgotten)).map(([amount]) => amount)).toEqual([1050n, 1400n, 1750n]);
  });

  test("a broken merchant is parked with the reason, stops nobody, and is closed once mended", async () => {
    const world = await createShopifyWorld();
    const [broken, sound] = [await world.install(), await world.install()];
    for (const shop of [broken, sound]) await shop.subscribe();
    const where = { merchantId: broken.merchantId };
    const { terms } = await world.db.agreement.findFirst({ where });
    await world.db.install.update({ where, data: { syncDueAt: null } });
    await world.db.agreement.updateMany({ where, data: { terms: { ...terms, baseFee: "59.001" } } });
    await world.billTo("2026-03-31");
    expect([(await broken.invoices()).length, (await sound.invoices()).length]).toEqual([0, 1]);
    expect((await world.api.home.inbox())[0]).toMatchObject({
      kind: "parked",
      detail: "USD has 2 decimal places.",
    });

    await world.db.agreement.updateMany({ where, data: { terms } });
    await world.billTo("2026-04-01");
    expect(await world.api.home.inbox()).toMatchObject([{ detail: "2 drafts await approval." }]);
  });

  test("a test subscription is never invoiced", async () => {
    const world = await createShopifyWorld();
    const shop = await world.install();
    await shop.subscribe({ test: true });
    await shop.order("1", "2026-03-01", "1000");
    await world.billTo("2026-05-01");
    expect([await shop.invoices(), await shop.owed()]).toEqual([[], []]);
  });

  test("only unflagged drafts below the set amount approve themselves, and by default none", async () => {
    const { world, shop, finance } = await closedPeriod();
    const statusUnder = async (amount, time) => {
      await finance.saveSettings({ company, autoApproveBelow: [{ currency: "USD", amount }] });
      await world.billTo(time);
      return (await shop.invoice()).status;
    };
    expect((await shop.invoice()).status).toBe("draft");
    expect(await statusUnder("35", "2026-04-01")).toBe("draft");
    expect(await statusUnder("35.01", "2026-04-02")).toBe("approved");
    await finance.void({ id: (await shop.invoice()).id, redraft: true, reason });
    expect(await statusUnder("35.01", "2026-04-03")).toBe("draft");
    await shop.order("2", "2026-04-01", undefined, { total: "105" });
    expect(await statusUnder("1000", "2026-04-30")).toBe("draft");
    expect((await shop.invoice()).flags).toMatchObject([{ kind: "total_used" }]);
  });
});

describe("approval", () => {
  test("is refused if the draft has changed since it was seen, and takes no number then", async () => {
    const { shop } = await closedPeriod();
    const seen = await shop.invoice();
    await shop.order("2", "2026-03-11", "100");
    expect((await shop.approveInvoice(seen)).problem).toContain("has changed");
    const fresh = await shop.invoice();
    const twice = await Promise.all([shop.approveInvoice(fresh), shop.approveInvoice(fresh)]);
    expect([fresh.amount, twice.map(({ name }) => name)]).toEqual([3850n, ["INV-000001", "INV-000001"]]);
  });

  test("of many at once numbers them without gaps, and totals keep currencies apart", async () => {
    const world = await createShopifyWorld();
    for (const currency of ["USD", "EUR", "USD", "USD"]) {
      const shop = await world.install();
      await shop.subscribe({ terms: { currency } });
      await shop.order("1", "2026-03-01", "100", { currency });
    }
    await world.billTo("2026-03-31");
    const { rows, totals } = await world.api.invoices.list({});
    expect(totals.map(({ amount }) => amount)).toEqual([
      { minor: 350n, currency: "EUR" },
      { minor: 1050n, currency: "USD" },
    ]);
    await world.api.invoices.hold({ id: rows[1].id, reason });
    const results = await Promise.all(rows.map((row) => world.api.invoices.approve({ invoices: [row] })));
    expect(
      results
        .flat()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["INV-000001", "INV-000002", "INV-000003", null]);
  });

  test("freezes the lines in the database, the company on the PDF, and the import behind it", async () => {
    const { world, shop, finance, id } = await closedPeriod();
    const imported = await shop.import([ORDER_HEADER, "2,b,2026-03-11,100"]);
    await finance.saveSettings({ company, autoApproveBelow: [] });
    await shop.approveInvoice();
    await finance.saveSettings({ company: { ...company, name: "Renamed" }, autoApproveBelow: [] });
    await expect(world.db.invoice.update({ where: { id }, data: { amount: 1 } })).rejects.toThrow(
      "cannot be changed",
    );
    await expect(shop.undo(imported)).rejects.toThrow("invoiced");

    const { text } = await extractText(new Uint8Array(await world.download("invoice.pdf", { id })), {
      mergePages: true,
    });
    for (const part of [
      "Invoice INV-000001",
      "Made-up Ltd",
      "156.50 USD",
      "base fee of 118.00 USD. 38.50 USD is added",
      "3.50 USD",
    ])
      expect(text).toContain(part);
    expect((await world.api.search.all({ q: "inv-1" })).invoices).toMatchObject([{ id }]);
  });

  test("waits for a missing rate, and then freezes it", async () => {
    const { world, shop } = await closedPeriod({ order: { currency: "EUR" } });
    expect((await shop.invoice()).flags).toMatchObject([{ rate: { from: "EUR", day: "2026-03-10" } }]);
    expect((await shop.approveInvoice()).problem).toContain("missing exchange rate");
    const setRate = (rate, day = "2026-03-03") =>
      world.api.exchangeRates.set({ from: "EUR", to: "USD", day, rate });
    for (const day of ["2026-03-02", "2026-03-11"]) await setRate("3", day);
    expect(
      (await world.pool.query("SELECT FROM graphile_worker.jobs WHERE task_identifier = 'invoices_close'"))
        .rowCount,
    ).toBe(0);
    await setRate("1.1").then(world.runJobs);
    expect((await world.api.invoices.list({})).rows).toMatchObject([{ flags: [], amount: 3850n }]);
    expect((await shop.preview({ period: 0 })).billedOn).toEqual([]);
    await shop.approveInvoice();
    expect((await shop.preview({ period: 0 })).billedOn).toMatchObject([{ name: "INV-000001" }]);
    await setRate("2");
    await world.billTo("2026-04-30");
    expect([linesOf(await shop.invoice()), await shop.bill()]).toEqual([
      ["base_fee 59.00"],
      ["59", "59", "59", "38.5"],
    ]);
  });
});

describe("finance", () => {
  test("excludes an order, which keeps its place, and adds and removes a line", async () => {
    const { shop, finance, id } = await closedPeriod({
      terms: { successFee: { rate: "3.5", firstOrders: 1 } },
    });
    await shop.order("2", "2026-03-11", "100", { customer: { id: "1" } });
    await finance.excludeOrder({ id, order: "1", excluded: true, reason });
    const line = { id, lineId: randomUUID(), description: "Setup", amount: "12.5", reason };
    await Promise.all([finance.addLine(line), finance.addLine(line)]);
    expect(linesOf(await shop.invoice())).toEqual(["base_fee 118.00", "adjustment 12.50"]);
    expect((await finance.orders({ id })).byReason).toEqual({ excluded: 1, beyond_first: 1 });
    await expect(finance.addLine({ ...line, lineId: randomUUID(), amount: "0.001" })).rejects.toThrow(
      "2 decimal",
    );

    await finance.removeLine(line);
    await finance.excludeOrder({ id, order: "1", excluded: false, reason });
    expect((await shop.invoice()).amount).toBe(3500n);
    await shop.approveInvoice();
    await expect(finance.addLine(line)).rejects.toThrow("no longer a draft");
  });

  test("voids an approved invoice before it is collected, and the period is drafted again or waived", async () => {
    const { world, shop, finance, id } = await closedPeriod();
    await shop.approveInvoice();
    await world.billTo("2026-03-31T00:14:00Z");
    await finance.void({ id, redraft: true, reason });
    const again = await shop.invoice();
    expect(again).toMatchObject({ status: "draft", amount: 3500n });
    await finance.void({ id: again.id, redraft: false, reason });
    await shop.order("late", "2026-03-12", "100");
    await world.billTo("2026-04-30");
    expect([linesOf(await shop.invoice()), await shop.owed()]).toEqual([["base_fee 59.00"], []]);
    expect([(await shop.approveInvoice()).name, await shop.bill()]).toEqual([
      "INV-000002",
      ["59", "59", "59"],
    ]);
  });
});

describe("a late fact", () => {
  test("is a correction on one draft only, with the orders behind it", async () => {
    const { world, shop, finance } = await closedPeriod({
      terms: { successFee: { rate: "3.5", firstOrders: 1 } },
    });
    await shop.approveInvoice();
    // It takes the first place from the order that was billed.
    await shop.order("0", "2026-03-05", "2000", { customer: { id: "1" } });
    await shop.use(1150, "2026-03-15");
    await world.billTo("2026-06-01");
    const [, next, after] = await shop.invoices();
    expect([linesOf(next), linesOf(after)]).toEqual([
      ["base_fee 59.00", "correction 35.00", "correction 12.50"],
      ["base_fee 59.00"],
    ]);
    expect((await finance.orders({ id: next.id })).orders.rows.map(({ working }) => working)).toEqual([
      "Correction: not billed before",
      "Correction: was billed 35.00 USD on 1,000.00 USD",
    ]);
  });

  test("that leaves a negative balance is carried until later fees have used it up", async () => {
    const { world, shop } = await closedPeriod();
    await shop.approveInvoice();
    await shop.order("1", "2026-03-10", "1000", { status: "refunded" });
    await shop.order("2", "2026-03-31", "100");
    await world.billTo("2026-04-30");
    await shop.approveInvoice();
    expect([(await shop.invoice()).status, await shop.owed()]).toEqual(["carried", ["-31.50"]]);
    await shop.order("3", "2026-04-30", "1000");
    await world.billTo("2026-05-30");
    expect(linesOf(await shop.invoice())).toEqual(["base_fee 59.00", "success_fee 35.00", "balance -31.50"]);
    await shop.approveInvoice();
    await world.billTo("2026-05-31");
    expect([(await shop.bill()).filter((amount) => amount !== "59"), await shop.owed()]).toEqual([
      ["35", "3.5"],
      [],
    ]);
  });
});
