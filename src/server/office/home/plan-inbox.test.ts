import { expect, test } from "vitest";
import { createShopifyWorld } from "@/testing/shopify-world";

test("a merchant with no plan is watched for 30 days, with any offer that awaits them", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  const watched = async () =>
    (await world.api.home.inbox()).flatMap(({ kind, detail }) => (kind === "no_plan" ? detail : []));
  const added = "Added on 1 Mar 2026, and not being billed.";
  await shop.offer();
  expect(await watched()).toEqual([`${added} The offer of Custom awaits their answer.`]);
  // The offer has lapsed, and no sync has recorded that yet.
  world.advanceTo("2026-03-04");
  expect(await watched()).toEqual([added]);
  await world.passTo("2026-03-30");
  expect(await watched()).toEqual([added]);
  await world.passTo("2026-03-31");
  expect(await watched()).toEqual([]);
});
