import { expect, test } from "vitest";
import { directStore } from "@/testing/direct-store";
import { createShopifyWorld } from "@/testing/shopify-world";

const paying = async ({ api }) => (await api.home.months()).slice(-2).map((each) => each.payingMerchants);

test("terms recorded by hand for a Shopify shop do not make it a paying merchant", async () => {
  const world = await createShopifyWorld();
  await world.merchant({ domain: "by-hand" });
  await (await world.install()).subscribe();
  world.advanceTo("2026-04-10");
  expect(await paying(world)).toEqual([1, 1]);
});

test("a directly billed store pays until it moves to a plan that charges for nothing", async () => {
  const { world, store } = await directStore();
  world.advanceTo("2026-03-10");
  const planId = await world.plan("Fees only", { baseFee: "0" });
  await store.changeTerms("2026-02-28", { planId });
  await store.changeTerms("2026-03-05", {
    planId: await world.plan("Free", { baseFee: "0", successFee: null, cap: null }),
  });
  expect(await paying(world)).toEqual([1, 0]);
});
