import { expect, test } from "vitest";
import { batched } from "@/server/platform/batched";
import { createShopifyWorld } from "@/testing/shopify-world";
import { lockUsage, usageLockOf } from "./counters";

test("calls that come together share a batch, and one that breaks it fails alone", async () => {
  const batches = [];
  const halve = batched(async (_services, numbers) => {
    batches.push(numbers);
    if (numbers.includes(0)) throw new Error("broken");
    return numbers.map((number) => number / 2);
  });
  const services = { db: {} };
  const outcomes = await Promise.all(
    [2, 0, 4].map((number) => halve(services, number).catch(({ message }) => message)),
  );
  expect([outcomes, batches[0]]).toEqual([
    [1, "broken", 2],
    [2, 0, 4],
  ]);
});

test("a merchant whose usage is locked keeps no other waiting at the gate", async () => {
  const world = await createShopifyWorld();
  const shops = [await world.install(), await world.install()];
  while (usageLockOf(shops[0].merchantId) === usageLockOf(shops[1].merchantId))
    shops[1] = await world.install();
  const waiting = [];
  await world.db.$transaction(async (tx) => {
    await lockUsage(tx, [shops[0].merchantId]);
    waiting.push(shops[0].gate("first"));
    expect((await shops[1].gate("second")).http).toBe(200);
  });
  expect((await waiting[0]).http).toBe(200);
});
