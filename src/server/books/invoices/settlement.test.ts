import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { at } from "@/testing/examples";
import { onAppPricing } from "@/testing/priced-shop";
import { createShopifyWorld } from "@/testing/shopify-world";

const WITHOUT_SUBTOTAL = { subtotal: undefined, total: "1000" };
const standing = async (shop) => (await shop.invoices()).map(({ status, amount }) => `${status} ${amount}`);
const fees = async (shop) => (await shop.bill()).filter((amount) => amount !== "59");
const settlementOf = async ({ api }, { merchantId }) =>
  (await api.subscriptions.moneyAtStake({ merchantId })).settlement;

/** It is 20 March. The running period has earned 35.00, on an order that states no subtotal. */
async function doubtfulRunningPeriod() {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "", WITHOUT_SUBTOTAL);
  return { world, shop };
}

test("a cancellation charges the unflagged fees, and leaves a flagged draft owed", async () => {
  const { world, shop } = await closedPeriod({ order: WITHOUT_SUBTOTAL });
  world.advanceTo("2026-04-05");
  await shop.order("2", "2026-04-02", "100");
  expect(await settlementOf(world, shop)).toEqual([
    expect.stringMatching(/^3.50 USD of fees is charged now/),
    expect.stringMatching(/^35.00 USD is not charged now, and stays owed.*Total used/),
    expect.stringMatching("one-time charge"),
  ]);
  await shop.cancel();
  expect([await fees(shop), await standing(shop), await shop.owed()]).toEqual([
    ["3.5"],
    ["draft 3500", "collected 350"],
    ["35.00"],
  ]);
});

test("the review of an offer foresees the flags of a period that has no draft yet", async () => {
  const { world, shop } = await doubtfulRunningPeriod();
  world.advanceTo("2026-04-05");
  await shop.order("2", "2026-04-02", "100");
  expect((await shop.review()).chargedNow.minor).toBe(350n);
  await shop.offer();
  expect(await fees(shop)).toEqual(["3.5"]);
});

test("a flagged interim invoice waits as one draft, which finance can approve", async () => {
  const { world, shop } = await doubtfulRunningPeriod();
  expect((await shop.review()).chargedNow).toBeNull();
  await shop.offer();
  world.advanceTo("2026-03-21");
  await shop.order("2", "2026-03-20T12:00:00Z", "100");
  await shop.offer({ name: "Another" });
  expect([await fees(shop), await standing(shop)]).toEqual([[], ["draft 3850"]]);
  expect((await shop.invoice()).periodEnd).toEqual(at("2026-03-21"));
  await shop.approveInvoice();
  await world.billTo("2026-03-22");
  expect([await fees(shop), await shop.owed()]).toEqual([["38.5"], []]);
});

test("an interim draft that is still held at the period's end becomes the period's invoice", async () => {
  const { world, shop } = await doubtfulRunningPeriod();
  await shop.offer();
  await world.api.invoices.hold({ id: (await shop.invoice()).id, reason: "Asking the merchant" });
  await shop.offer({ name: "Another" });
  await world.billTo("2026-03-31");
  expect([await standing(shop), await shop.owed()]).toEqual([["held 3500"], ["35.00"]]);
  expect(await shop.invoice()).toMatchObject({ isInterim: false, periodEnd: at("2026-03-31") });
});

test("an erasure after a flagged settlement leaves the fee owed once", async () => {
  const { world, shop } = await doubtfulRunningPeriod();
  await shop.cancel();
  await shop.play("uninstall");
  await world.settle();
  world.advanceTo("2026-03-23");
  await world.webhook("shop/redact", shop.domain, { shop_domain: shop.domain });
  await world.runJobs();
  expect([await shop.orders(), await standing(shop)]).toEqual([[], ["draft 3500"]]);
});

test("a jump in the running period is not charged", async () => {
  const { world, shop } = await closedPeriod({ subtotal: "100" });
  world.advanceTo("2026-04-05");
  await shop.order("2", "2026-04-02", "2500");
  await shop.cancel();
  expect([await fees(shop), await shop.owed()]).toEqual([["3.5"], ["87.50"]]);
});

test("a draft whose only flag says to collect it soon is charged", async () => {
  const { world, shop } = await closedPeriod();
  const { id } = await shop.invoice();
  await world.api.invoices.hold({ id, reason: "A question" });
  await shop.offer({ terms: { cap: null, successFee: null } });
  await world.api.invoices.release({ id });
  expect((await shop.invoice()).flags.map(({ kind }) => kind)).toEqual(["ending"]);
  await shop.cancel();
  expect(await fees(shop)).toEqual(["35"]);
});

test("nothing is approved while a draft that gives money back awaits review", async () => {
  const { world, shop, id } = await closedPeriod();
  const line = { lineId: randomUUID(), description: "Outage", amount: "-50", reason: "Agreed" };
  await world.api.invoices.addLine({ id, ...line });
  world.advanceTo("2026-04-05");
  await shop.order("2", "2026-04-02", "1000");
  expect((await settlementOf(world, shop))[0]).toMatch(/^20.00 USD is not charged now.*Adjusted/);
  await shop.cancel();
  expect([await fees(shop), await shop.owed()]).toEqual([[], ["20.00"]]);
});

test("a period that finance voided and drafted again waits for finance", async () => {
  const { world, shop, id } = await closedPeriod();
  await world.api.invoices.void({ id, reason: "Wrong", redraft: true });
  await shop.cancel();
  expect([await fees(shop), await shop.owed()]).toEqual([[], ["35.00"]]);
});

test("the last report after an uninstall leaves a flagged fee to finance, as an urgent item", async () => {
  const { world, shop } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "", WITHOUT_SUBTOTAL);
  await shop.play("uninstall");
  await world.settle();
  expect([await standing(shop), await shop.owed()]).toEqual([["draft 3500"], ["35.00"]]);
  expect(await world.api.home.inbox()).toContainEqual(expect.objectContaining({ kind: "invoice_urgent" }));
  await shop.approveInvoice();
  await world.billTo("2026-03-20T01:00:00Z");
  expect(await world.db.usageReport.count({ where: { chargeId: { not: null } } })).toBe(1);
});
