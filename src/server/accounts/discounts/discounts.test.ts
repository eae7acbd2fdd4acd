import { expect, test } from "vitest";
import { createShopifyWorld } from "@/testing/shopify-world";

async function withCode(code = {}) {
  const world = await createShopifyWorld();
  const planId = await world.plan("Growth");
  await world.plan("Scale", { baseFee: "249" });
  await world.plan("Euro", { currency: "EUR" });
  const { id } = await world.api.discounts.create({
    code: "spring",
    discount: { kind: "amount", value: "10", intervals: 1 },
    currency: "USD",
    planIds: [],
    maxUses: null,
    ...(code.only ? { planIds: [planId] } : code),
  });
  return { world, id };
}

const withSpring = { plan: "Growth", discountCode: "Spring" };

test("a limit of 3 holds when 12 shops ask at once, and a use comes back when its offer lapses", async () => {
  const { world } = await withCode({ maxUses: 3 });
  const shops = [];
  for (let index = 0; index < 12; index++) shops.push(await world.install());
  const answers = await Promise.all(shops.map((shop) => shop.request(withSpring)));
  const winners = shops.filter((_, index) => answers[index].http === 200);
  expect(winners).toHaveLength(3);
  expect(answers.filter(({ error }) => error?.message === "This code has been used up.")).toHaveLength(9);

  await winners[0].approve();
  expect(await world.api.discounts.list()).toMatchObject([{ used: 1, held: 2 }]);
  await world.passTo("2026-04-01");
  expect(await world.api.discounts.list()).toMatchObject([{ used: 1, held: 0 }]);
  expect(await winners[0].bill()).toEqual(["49", "59"]);
});

test("a code is refused for another plan, another currency, a second time, and once switched off", async () => {
  const { world, id } = await withCode();
  const shop = await world.install();
  const refusal = async (body) => (await shop.request({ ...withSpring, ...body })).error?.fields.discountCode;
  expect(await refusal({ plan: "Euro" })).toBe("This code is for plans in USD.");
  expect(await refusal({})).toBeUndefined();
  await shop.approve();
  expect(await refusal({ plan: "Scale" })).toBe("This shop has used this code already.");
  await world.api.discounts.setActive({ id, active: false });
  expect(await refusal({ plan: "Scale" })).toContain("switched off");

  const limited = (await withCode({ only: true })).world;
  expect((await (await limited.install()).request({ ...withSpring, plan: "Scale" })).error.message).toBe(
    "This code is not for this plan.",
  );
});
