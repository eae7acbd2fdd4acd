import { describe, expect, test } from "vitest";
import { formatMoney } from "@/domain/money";
import { closedPeriod } from "@/testing/billed-shop";
import { withCredits } from "@/testing/credited-shop";
import { directStore } from "@/testing/direct-store";
import { growth } from "@/testing/examples";
import { onAppPricing } from "@/testing/priced-shop";
import { ANNUAL } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";

const HELD = "waits under Approvals";
const reason = "Agreed";
const waiting = async ({ api }) => (await api.reductions.waiting({})).rows;
const amountsWaiting = async (world) =>
  (await waiting(world)).flatMap(({ amounts }) => amounts.map(formatMoney));
const approve = async (world, role = "finance") =>
  world.as(role).reductions.approve({ id: (await waiting(world))[0].id });

/** March is billed and charged: 35.00 of fees, and 0.05 for each unit of the events "a", "b" and "c". */
async function billedUsage() {
  const { world, shop } = await closedPeriod();
  for (const [key, quantity] of Object.entries({ included: 1100, a: 1200, b: 1200, c: 3000 }))
    await shop.use(quantity, "2026-03-15", key);
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  const reverse = (key, role = "support") =>
    world.as(role).usage.reverse({ merchantId: shop.merchantId, keys: [key], reason });
  return { world, shop: withCredits(world, shop), reverse };
}

describe("reversing billed usage", () => {
  test("shares one limit with credits, so that splitting does not evade it", async () => {
    const { world, shop, reverse } = await billedUsage();
    await reverse("a");
    expect((await shop.claim()).allowance.used.minor).toBe(6000n);
    await expect(reverse("b")).rejects.toThrow(/lowers what was already billed by 60.00 USD. With 60.00 USD/);
    expect(await shop.owed()).toEqual(["-60.00"]);
    await world.as("support").reductions.withdraw({ id: (await waiting(world))[0].id, reason });
    expect((await shop.ask({ amount: "41" })).status).toBe("requested");
  });

  test("over the limit changes nothing until a second person approves it, once", async () => {
    const { world, shop, reverse } = await billedUsage();
    for (const _ of [1, 2]) await expect(reverse("c", "finance")).rejects.toThrow(HELD);
    expect([await amountsWaiting(world), await shop.owed(), await shop.history("usage.")]).toEqual([
      ["150.00 USD"],
      [],
      [],
    ]);
    expect(await world.api.home.inbox()).toContainEqual(
      expect.objectContaining({ kind: "reduction_to_approve" }),
    );
    await expect(approve(world)).rejects.toThrow("their own request");
    const [{ id }] = await waiting(world);
    await Promise.all([1, 2].map(() => world.api.reductions.approve({ id })));
    expect([await waiting(world), await shop.owed()]).toEqual([[], ["-150.00"]]);
    expect((await shop.claim()).allowance.used.minor).toBe(15000n);
    expect(await world.db.auditEntry.findMany({ where: { kind: "usage.reversed" } })).toMatchObject([
      { actorName: "Test finance" },
    ]);
  });

  test("that is rejected stays billed, and frees the limit", async () => {
    const { world, shop, reverse } = await billedUsage();
    await expect(reverse("c")).rejects.toThrow(HELD);
    const [{ id }] = await waiting(world);
    await world.api.reductions.reject({ id, reason });
    await expect(world.api.reductions.approve({ id })).rejects.toThrow("rejected");
    await reverse("a");
    expect(await shop.owed()).toEqual(["-60.00"]);
  });

  test("counts under App Pricing, where Shopify prices the meter", async () => {
    const { world, shop } = await onAppPricing();
    world.advanceTo("2026-03-20");
    await shop.use(5000, "2026-03-15", "loop");
    await world.passTo("2026-03-21");
    await expect(
      world.as("support").usage.reverse({ merchantId: shop.merchantId, keys: ["loop"], reason }),
    ).rejects.toThrow(HELD);
    expect(await amountsWaiting(world)).toEqual(["205.00 USD"]);
  });
});

test("usage that was never billed is reversed freely, and unbilled fees hide no reduction", async () => {
  const { world, shop, reverse } = await billedUsage();
  await shop.use(9000, "2026-04-01", "unbilled");
  await reverse("unbilled");
  await shop.order("late", "2026-03-12", "9000");
  await expect(reverse("c")).rejects.toThrow(HELD);
  expect(await amountsWaiting(world)).toEqual(["150.00 USD"]);
});

test("backdated terms wait, and an approval does not cover more than the approver saw", async () => {
  const { world, store } = await directStore({ terms: { baseFee: "500" } });
  await store.bill("2026-01-31");
  await world.billTo("2026-02-28");
  const cheaper = { terms: { ...growth, baseFee: "300" } };
  await expect(store.changeTerms("2026-01-24", cheaper)).rejects.toThrow(HELD);
  expect((await waiting(world))[0].details.join()).toMatch(/500.00.*300.00/);
  await store.approveInvoice();
  await expect(approve(world)).rejects.toThrow("by 400.00 USD");
  expect(await amountsWaiting(world)).toEqual(["400.00 USD"]);
  await approve(world);
  expect([await waiting(world), await store.owed()]).toEqual([[], ["600.00"]]);
});

test("ending a paid year on a future day waits, but ending days that were never billed does not", async () => {
  const { world, store } = await directStore({ terms: { ...ANNUAL, baseFee: "1200" } });
  await store.bill("2026-01-31");
  const end = (endsOn) =>
    world.as("support").merchants.endBilling({ merchantId: store.merchantId, endsOn, reason });
  await end("2027-02-10");
  await expect(end("2026-06-15")).rejects.toThrow(HELD);
  await approve(world);
  expect(await store.history("terms.ended")).toHaveLength(2);
});

test("excluding an order that an interim invoice billed waits", async () => {
  const { world, shop } = await closedPeriod({ subtotal: "4000" });
  await shop.order("2", "2026-03-31", "4000");
  world.advanceTo("2026-04-05");
  await shop.offer();
  await shop.order("3", "2026-04-05", "100");
  await world.billTo("2026-04-30");
  const { id } = await shop.invoice();
  await expect(world.api.invoices.excludeOrder({ id, order: "2", excluded: true, reason })).rejects.toThrow(
    HELD,
  );
  expect(await shop.owed()).toEqual(["3.50"]);
  await approve(world);
  expect(await shop.owed()).toEqual(["-136.50"]);
});

test("an import that refunds billed orders waits, and one that only adds orders does not", async () => {
  const { world, shop } = await closedPeriod({ subtotal: "4000" });
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  const header = `${ORDER_HEADER},Status,Currency,Updated at`;
  const held = await shop.import([
    header,
    "1,1,2026-03-10T00:00:00Z,4000.00,refunded,USD,2026-04-01T00:00:00Z",
  ]);
  expect([held.status, held.problem, await shop.owed()]).toEqual(["ready", expect.stringMatching(HELD), []]);
  await approve(world);
  await world.runJobs();
  expect([
    (await world.api.imports.get({ importId: held.id })).status,
    await shop.owed(),
    await waiting(world),
  ]).toEqual(["imported", ["-140.00"], []]);
  const added = await shop.import([header, "2,2,2026-03-11T00:00:00Z,100.00,paid,EUR,2026-04-01T00:00:00Z"]);
  expect(added.status).toBe("imported");
});
