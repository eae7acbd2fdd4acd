// A sync loads the merchant's billing once, and keeps that copy current through its own writes.

import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadBilling } from "@/server/accounts/merchants/load-billing";
import { onAppPricing, PRICED_GROWTH } from "@/testing/priced-shop";
import { createShopifyWorld } from "@/testing/shopify-world";
import { syncMerchant } from "./sync-merchant";

/** Syncs, and checks the copy against the database just before each commit. Returns how often agreements were read. */
async function checkedSync({ ctx }, { merchantId }) {
  const statements = [];
  const { query } = pg.Client.prototype;
  const spy = vi.spyOn(pg.Client.prototype, "query").mockImplementation(function (statement, ...rest) {
    statements.push(statement.text ?? statement);
    return query.call(this, statement, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  let loads = 0;
  await syncMerchant(ctx, merchantId, async (tx, { before, after }) => {
    loads = statements.filter((sql) => /^SELECT.*"Agreement"/s.test(sql)).length;
    expect(after).not.toEqual(before);
    expect(after).toEqual(await loadBilling(tx, merchantId));
    return true;
  });
  spy.mockRestore();
  return loads;
}

test("through an adoption, a change of plan, a renewal and a freeze", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.play("set", { webhookMode: "missing" });
  await shop.subscribeElsewhere();
  expect(await checkedSync(world, shop)).toBe(1);

  world.advanceTo("2026-03-10");
  await shop.offer({ terms: { baseFee: "99" } });
  await shop.play("approve");
  expect(await checkedSync(world, shop)).toBe(1);

  world.advanceTo("2026-04-15");
  expect(await checkedSync(world, shop)).toBe(1);

  await shop.play("set", { condition: "frozen" });
  expect(await checkedSync(world, shop)).toBe(1);
});

test("through a change of plan under App Pricing", async () => {
  const { world, shop } = await onAppPricing();
  world.advanceTo("2026-03-10");
  await shop.play("pick_plan", { plan: { ...PRICED_GROWTH, handle: "scale", name: "Scale" } });
  expect(await checkedSync(world, shop)).toBe(1);
});

test("the base fees of an adoption and of an upgrade are stored although the clock runs on during the sync", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  let ticks = 0;
  const clock = { now: () => new Date(world.clock.now().getTime() + ++ticks) };
  const sync = () => syncMerchant({ ...world.ctx, clock }, shop.merchantId);
  await shop.play("set", { webhookMode: "missing" });
  await shop.subscribeElsewhere();
  await sync();

  world.advanceTo("2026-03-16");
  await shop.offer({ terms: { baseFee: "99" } });
  await shop.play("approve");
  await sync();
  const charges = await world.db.charge.findMany({ orderBy: { number: "asc" } });
  expect(charges.map(({ amount }) => amount)).toEqual([5900n, 2000n]);
});
