// Merchants who leave, pause or change their minds, and then come back.
import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { playShop } from "@/server/office/sandbox/play";
import { ANNUAL, createShopifyWorld } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";

const YEARLY = { name: "Yearly", terms: { ...ANNUAL, baseFee: "590" } };

async function start(offer?) {
  const world = await createShopifyWorld();
  const shop = await world.install();
  if (offer) await shop.subscribe(offer);
  return { world, shop };
}

test("a 30-day plan starts at once after an annual one was cancelled", async () => {
  const { world, shop } = await start(YEARLY);
  await world.passTo("2026-04-01");
  await shop.cancel();
  await world.passTo("2026-04-05");
  expect((await shop.review()).consequences.at(-1)).toContain("Shopify charges 59.00 USD on approval.");
  await shop.subscribe({ name: "Monthly" });
  await world.passTo("2026-04-20");
  await shop.import([ORDER_HEADER, "1,a,2026-04-10,1000"]);
  expect(await shop.state()).toMatchObject({ plan: { name: "Monthly" }, nextPlan: null });
  expect([await shop.bill(), await shop.owed()]).toEqual([["590", "59"], ["35.00"]]);
});

test("a second change waits for the same paid year as the first", async () => {
  const { world, shop } = await start(YEARLY);
  await world.passTo("2026-04-01");
  await shop.subscribe({ name: "Monthly" });
  await world.passTo("2026-04-05");
  await shop.subscribe({ name: "Bigger", terms: { baseFee: "99" } });
  expect(await shop.state()).toMatchObject({ plan: { name: "Yearly" }, nextPlan: { name: "Bigger" } });
  await world.passTo("2027-03-02");
  expect([await shop.bill(), (await shop.state()).plan.name]).toEqual([["590", "99"], "Bigger"]);
});

test("what an erased shop had paid is no credit against its later fees", async () => {
  const { world, shop } = await start({});
  await world.passTo("2026-03-12");
  await shop.import([ORDER_HEADER, "1,a,2026-03-10,1000"]);
  await shop.cancel();
  await shop.play("uninstall");
  await world.passTo("2026-03-14");
  await shop.play("redact_shop");
  await world.settle();
  expect(await shop.owed()).toEqual([]);

  await world.passTo("2026-05-01");
  await shop.reinstall();
  await shop.subscribe();
  await world.passTo("2026-05-12");
  await shop.import([ORDER_HEADER, "1,a,2026-03-10,1000", "2,b,2026-05-10,1000"]);
  await shop.cancel();
  expect(await shop.bill()).toEqual(["59", "35", "59", "35"]);
});

test("the history has no renewal for the time that a shop was frozen", async () => {
  const { world, shop } = await start({});
  await shop.play("set", { condition: "frozen" });
  await world.passTo("2026-03-10");
  await world.passTo("2026-06-10");
  await shop.play("set", { condition: "open" });
  await world.passTo("2026-06-11");
  await world.passTo("2026-07-01");
  expect([await shop.bill(), await shop.history("charge.renewed")]).toEqual([
    ["59", "59"],
    ["Custom renewed for 29 Jun 2026 – 28 Jul 2026: 59.00 USD"],
  ]);
});

test("a trial is not extended under an open offer that would undo it", async () => {
  const { world, shop } = await start();
  await shop.offer({ terms: { trialDays: 14 } });
  const request = { merchantId: shop.merchantId, key: randomUUID(), days: 30, reason: "Asked" };
  await expect(world.api.subscriptions.extendTrial(request)).rejects.toThrow("Withdraw it first");
});

test("a key that met a 503 can be sent again, and cancelling withdraws the open offer", async () => {
  const { world, shop } = await start({});
  await shop.offer({ name: "Last try" });
  const key = randomUUID();
  const cancel = () => world.app("POST", `merchants/${shop.domain}/subscription/cancel`, { key });
  await shop.play("fault", { kind: "access_denied", on: "appSubscriptionCancel" });
  expect((await cancel()).http).toBe(503);
  expect(await cancel()).toMatchObject({ http: 200, hasActivePayment: false, offer: null });
  expect((await world.api.operations.list({})).rows).toEqual([]);
});

test("the key of a declined offer says that it is closed", async () => {
  const { world, shop } = await start();
  const request = { plan: await world.plan("Growth"), key: randomUUID() };
  await shop.request(request);
  await shop.play("decline");
  await world.settle();
  expect(await shop.request(request)).toMatchObject({ status: "closed", confirmationUrl: null });
});

test("a shop that is registered without a token is read through the token URL", async () => {
  const world = await createShopifyWorld();
  await playShop(world.services, "quiet.myshopify.com", { action: "install" });
  await world.app("PUT", "merchants/quiet.myshopify.com", {});
  await world.settle();
  expect((await world.app("GET", "merchants/quiet.myshopify.com")).syncedAt).toBe("2026-03-01T00:00:00.000Z");
});

test("a shop from an existing app's file gets no trial", async () => {
  const world = await createShopifyWorld();
  await world.plan("Growth", { trialDays: 14 });
  await world.upload("merchants", {}, "Domain\nold.myshopify.com\n");
  const shop = world.shopAt("old.myshopify.com", (await world.db.merchant.findFirst()).id);
  await shop.request({ plan: "Growth" });
  await shop.approve();
  expect(await shop.bill()).toEqual(["59"]);
});

test("an uninstall's webhook that comes after the reinstall, while the shop is frozen, ends nothing", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.play("set", { webhookMode: "late" });
  await shop.play("uninstall");
  world.advanceTo("2026-03-02");
  await shop.reinstall();
  await shop.subscribe();
  await shop.sync();
  await shop.play("set", { condition: "frozen", webhookMode: "normal" });
  await world.settle();
  expect(await shop.state()).toMatchObject({ status: "frozen", subscription: { status: "active" } });
});
