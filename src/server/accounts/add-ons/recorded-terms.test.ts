import { expect, test } from "vitest";
import { entitlementSweepJob } from "@/server/accounts/entitlements/jobs";
import { anAddOn, define, singles } from "@/testing/add-ons";
import { directStore } from "@/testing/direct-store";
import { growth } from "@/testing/examples";
import { createShopifyWorld, metered } from "@/testing/shopify-world";

const perpetual = (more) => anAddOn("p", "100", { licence: "perpetual", maxQuantity: 1, stock: 1, ...more });
const costing = (baseFee, ...picked) => ({ terms: { ...growth, baseFee }, extras: singles(...picked) });
const held = async (shop) => (await shop.state()).addOns.map(({ addOn, status }) => `${addOn} ${status}`);
const paidOnce = ({ lines }) => lines.filter(({ kind }) => kind === "add_on").map(({ amount }) => amount);
const sweep = ({ services }) => entitlementSweepJob.execute(services, {}, 1);

test("correcting terms on their first day keeps a purchase once, or withdraws it", async () => {
  const { world, store } = await directStore();
  await define(world, [perpetual(), perpetual({ handle: "q", name: "Q", price: "7" })]);
  await store.bill("2026-01-31");
  world.advanceTo("2026-02-14");
  await store.changeTerms("2026-02-14", costing("93", "p", "q"));
  const [first] = (await store.state()).addOns;
  await store.changeTerms("2026-02-14", costing("39", "p"));
  expect((await store.state()).addOns).toEqual([first]);
  expect(paidOnce(await store.bill("2026-02-28"))).toEqual(["100.00"]);
});

test("editing a scheduled change keeps its purchase, and cannot drop what another add-on needs", async () => {
  const { world, store } = await directStore();
  await define(world, [perpetual(), anAddOn("b", "10", { requires: ["p"] })]);
  await store.bill("2026-01-31");
  await store.changeTerms("2026-02-14", costing("93", "p", "b"));
  await expect(store.changeTerms("2026-02-14", costing("39", "b"))).rejects.toThrow("needs");
  await store.changeTerms("2026-02-14", costing("39", "p", "b"));
  expect(paidOnce(await store.bill("2026-02-28"))).toEqual(["100.00"]);
  await sweep(world);
  expect((await held(store)).toSorted()).toEqual(["b active", "p active"]);
});

test("a pack that has run out can be bought again, by staff and by the app", async () => {
  const { world, store } = await directStore({ terms: metered() });
  await define(world, [
    anAddOn("u", "30", {
      licence: "usage",
      expiresAfterDays: 10,
      features: [],
      limits: [{ name: "generations", units: 500 }],
    }),
  ]);
  const extras = singles("u");
  await store.changeTerms("2026-01-31", { extras });
  world.advanceTo("2026-03-14");
  await store.changeTerms("2026-03-14", { extras });
  expect(await held(store)).toEqual(["u active"]);

  const shop = await world.install();
  await shop.request({ plan: "Growth", extras });
  await shop.approve();
  expect(await shop.request({ plan: "Growth", extras })).toMatchObject({ status: "already_active" });
  await world.passTo("2026-04-20");
  await shop.request({ plan: "Growth", extras });
  await shop.approve();
  expect(await held(shop)).toEqual(["u active"]);
});

test("a purchase is billed though the start is corrected to a later day", async () => {
  const world = await createShopifyWorld("2026-01-24");
  const planId = await world.plan("Growth", { trialDays: 7 });
  await define(world, [perpetual()]);
  const start = { planId, startsOn: "2026-01-24", trialEndsOn: "" };
  const { id: merchantId } = await world.api.merchants.add({
    ...start,
    name: "Store",
    domain: "store.example",
    platform: "other",
    email: "",
    shopId: "",
  });
  await world.api.merchants.recordTerms({ ...start, merchantId, reason: "Asked", extras: singles("p") });
  await world.api.merchants.correctBillingDates({
    merchantId,
    startsOn: "2026-01-26",
    trialEndsOn: "2026-02-02",
    reason: "A slip",
  });
  await world.billTo("2026-02-05");
  expect(paidOnce(await world.shopAt("store.example", merchantId).invoice())).toEqual(["100.00"]);
});

test("an end that has passed is not moved on once its add-on has gone to another merchant", async () => {
  const { world, store } = await directStore();
  const end = (endsOn) =>
    world.api.merchants.endBilling({ merchantId: store.merchantId, endsOn, reason: "Asked" });
  await define(world, [anAddOn("a", "60", { stock: 1 })]);
  await store.changeTerms("2026-01-31", { extras: singles("a") });
  world.advanceTo("2026-02-08");
  await end("2026-02-07");
  await (await world.install()).subscribe({ extras: singles("a") });
  await expect(end("2026-06-01")).rejects.toThrow("A has sold out");
});

test("what a scheduled change keeps holds through midnight", async () => {
  const { world, store } = await directStore();
  await define(world, [anAddOn("a", "60"), anAddOn("b", "5")]);
  await store.changeTerms("2026-01-31", { extras: singles("a", "b") });
  await store.changeTerms("2026-02-14", costing("39", "a"));
  world.advanceTo("2026-02-14T00:00:20Z");
  expect((await store.state()).entitlements.features).toEqual(["a"]);
  await sweep(world);
  expect(await held(store)).toEqual(["a active"]);
});
