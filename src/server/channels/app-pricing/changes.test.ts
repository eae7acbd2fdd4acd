import { expect, test } from "vitest";
import { isoDay } from "@/domain/time";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { onAppPricing, PRICED_GROWTH } from "@/testing/priced-shop";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";
import { reportUsageToShopify } from "./report-usage";

const WITHOUT_UNITS = {
  ...PRICED_GROWTH,
  meters: PRICED_GROWTH.meters.filter(({ handle }) => handle === "success_fee"),
};
const movements = async ({ db, api }) => {
  await api.reports.view({ report: "recurring" });
  const figures = await db.figure.findMany({
    where: { measure: { startsWith: "mrr" } },
    orderBy: { at: "asc" },
  });
  return figures.map(({ at, measure, amount }) => `${isoDay(at)} ${measure} ${amount}`);
};

test.each([
  ["added", WITHOUT_UNITS, PRICED_GROWTH],
  ["removed", PRICED_GROWTH, WITHOUT_UNITS],
])("a meter %s under the same handle bills earlier units once", async (_, first, second) => {
  const { world, shop, pick } = await onAppPricing(first);
  world.advanceTo("2026-03-20");
  await shop.use(1500, "2026-03-15");
  await world.passTo("2026-03-21");
  await pick(second, { nextCycle: true });
  for (const day of ["2026-03-31", "2026-04-01", "2026-04-30", "2026-05-01", "2026-06-01"]) {
    await world.billTo(day);
    for (const { id } of (await shop.invoices()).filter(({ status }) => status === "draft"))
      await shop.approveInvoice(await world.api.invoices.get({ id }));
  }
  expect((await shop.bill()).filter((amount) => amount !== "59")).toEqual(["30"]);
});

test("an ended discount and a new price leave past recurring revenue as it was", async () => {
  const { world, pick } = await onAppPricing({ ...PRICED_GROWTH, discount: { fraction: 0.2, cycles: 1 } });
  await world.passTo("2026-03-31");
  await pick({ ...PRICED_GROWTH, price: "99" }, { nextCycle: true });
  await world.passTo("2026-04-30");
  expect(await movements(world)).toEqual([
    "2026-03-01 mrr_new 4720",
    "2026-03-31 mrr_expansion 1180",
    "2026-04-30 mrr_expansion 4000",
  ]);
});

test("a plan that ends with its cycle has its last fees reported before the end", async () => {
  const { world, shop } = await onAppPricing();
  await world.app("POST", `merchants/${shop.domain}/subscription/cancel`, { atCycleEnd: true });
  await world.passTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.passTo("2026-03-30T23:50:00Z");
  await world.passTo("2026-04-01");
  expect([await shop.bill(), await shop.owed()]).toEqual([["59", "35"], []]);
});

test("free units at an uninstall raise nothing, and are not carried into a later plan", async () => {
  const { world, shop, pick, meters } = await onAppPricing();
  await world.passTo("2026-03-20");
  await shop.use(500, "2026-03-19");
  await shop.play("uninstall");
  await world.settle();
  await world.passTo("2026-03-25");
  await shop.reinstall();
  await pick(PRICED_GROWTH);
  await shop.use(200, "2026-03-18");
  await shop.use(900, "2026-03-25");
  await world.passTo("2026-03-26");
  await reconcile(world);
  expect([await meters(), await findingsOf(world)]).toEqual([{ generations: "900" }, []]);
});

test("units that a plan's end left unreported are a finding, priced by its tiers", async () => {
  const { world, shop, pick } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.use(1500, "2026-03-19");
  await pick({ ...WITHOUT_UNITS, handle: "flat", name: "Flat" });
  await world.passTo("2026-03-22");
  await reconcile(world);
  expect(await findingsOf(world)).toEqual(["not_reported 3000"]);
});

test("metered usage that is never paid is a charge, and then a finding", async () => {
  const { world, shop } = await onAppPricing();
  await world.passTo("2026-03-20");
  await shop.use(1500, "2026-03-19");
  await world.passTo("2026-03-21");
  await shop.play("set", { withholdsPayment: true });
  await world.passTo("2026-05-20");
  await reconcile(world);
  expect(await findingsOf(world)).toEqual(["unpaid 3000", "unpaid 5900"]);
});

test("a fee whose sale has another amount is a finding, and is not counted as usage too", async () => {
  const { world, shop } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.billTo("2026-03-31");
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await world.db.charge.updateMany({ where: { kind: "event" }, data: { amount: 3400n } });
  for (const day of ["2026-05-15", "2026-05-16"]) await world.passTo(day);
  await reconcile(world);
  expect([await findingsOf(world), await world.db.charge.count({ where: { kind: "metered" } })]).toEqual([
    ["different_amount 100"],
    0,
  ]);
});

test("a frozen plan stops the gate until Shopify's log says that it is unfrozen", async () => {
  const { world, shop } = await onAppPricing();
  const statuses = [];
  for (const [condition, ...days] of [
    ["unpaid", "2026-03-02", "2026-03-03"],
    ["open", "2026-03-04", "2026-03-05"],
  ]) {
    await shop.play("set", { condition });
    for (const day of days) await world.passTo(day);
    statuses.push((await shop.state()).status);
  }
  expect(statuses).toEqual(["frozen", "active"]);
});

test("a migration that nobody switched is noticed once the app has opted in", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  await world.api.appPricing.setOn({ isOn: true });
  await shop.play("pick_plan", { plan: PRICED_GROWTH, migrates: true });
  await world.passTo("2026-03-03");
  expect((await shop.state()).billingMode).toBe("app_pricing");
});

test("an unconfirmed report cannot be dismissed, and resolving it counts it", async () => {
  const { world, shop } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.billTo("2026-03-31");
  await shop.play("set", { dropsAppEvents: true });
  await shop.approveInvoice();
  for (const day of ["2026-04-01", "2026-04-03"]) await world.billTo(day);
  await reconcile(world);
  const [{ id }] = (await world.api.reconciliation.findings({})).rows;
  await expect(world.api.reconciliation.close({ id, as: "dismissed", note: "Never mind." })).rejects.toThrow(
    "report it again",
  );
  await world.api.reconciliation.close({ id, as: "resolved", note: "Counted, by the logs." });
  expect((await shop.invoice()).status).toBe("collected");
});

test("a later cycle's sale of the same amount does not confirm a report that was lost", async () => {
  const { world, shop } = await onAppPricing();
  for (const [order, placed, closed, collected, dropsAppEvents] of [
    ["1", "2026-03-10", "2026-03-31", "2026-04-01", true],
    ["2", "2026-04-10", "2026-04-30", "2026-05-01", false],
  ]) {
    world.advanceTo(closed);
    await shop.order(order, placed, "1000");
    await world.billTo(closed);
    await shop.play("set", { dropsAppEvents });
    await shop.approveInvoice();
    await world.billTo(collected);
  }
  for (const day of ["2026-06-14", "2026-06-15"]) await world.passTo(day);
  expect((await shop.invoices()).map(({ status }) => status).slice(0, 2)).toEqual([
    "collecting",
    "collected",
  ]);
});

test.each([
  ["249", ["59 Growth", "59 Growth", "190 Other"]],
  ["19", ["59 Growth", "59 Growth"]],
])(
  "a move to a plan of %s just after a renewal that we had not read leaves each fee paid once",
  async (price, fees) => {
    const { world, pick } = await onAppPricing();
    await world.passTo("2026-03-30");
    world.advanceTo("2026-03-31T00:10:00Z");
    await pick({ ...PRICED_GROWTH, name: "Other", handle: "other", price });
    await world.passTo("2026-04-20");
    await reconcile(world);

    const charges = await world.db.charge.findMany({
      where: { kind: "recurring", status: "active" },
      include: { subscription: true, sale: true },
      orderBy: { amount: "asc" },
    });
    expect(charges.map(({ sale, subscription }) => `${sale.gross / 100n} ${subscription.name}`)).toEqual(
      fees,
    );
    expect(await world.db.creditNote.count()).toBe(0);
    expect(await findingsOf(world)).toEqual([]);
  },
);

test("a report that is sent again after a change of plan is at once found on the new plan's meter", async () => {
  const { world, shop, pick } = await onAppPricing();
  world.advanceTo("2026-03-10");
  await shop.use(1010, "2026-03-09");
  await shop.play("fault", { kind: "lost_request", on: "app event" });
  await reportUsageToShopify({ ...world.services, actor: SYSTEM_ACTOR }, shop.merchantId);
  await pick({ ...PRICED_GROWTH, name: "Other", handle: "other", price: "249" });
  await world.api.operations.check((await world.api.operations.list({})).rows[0]);
  const { id } = await world.db.subscription.findFirst({ where: { name: "Other" } });
  expect(await world.db.usageReport.findMany({ where: { quantity: "1010" } })).toMatchObject([
    { status: "confirmed", subscriptionId: id },
  ]);
});
