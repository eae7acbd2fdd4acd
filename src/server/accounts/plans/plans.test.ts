import { expect, test } from "vitest";
import { growth } from "@/testing/examples";
import { createWorld } from "@/testing/world";

const plan = { name: "Growth", description: "", terms: growth };

test("a name is taken once, in any case, even by two people at once", async () => {
  const { api } = await createWorld();
  const tries = await Promise.allSettled(
    ["Growth", "GROWTH"].map((name) => api.plans.create({ ...plan, name })),
  );
  expect(tries.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  await expect(api.plans.create({ ...plan, name: "Gr_wth" })).resolves.toHaveProperty("id");
});

test("an edit is recorded, and a form opened before it cannot undo it", async () => {
  const { api } = await createWorld();
  const { id } = await api.plans.create(plan);
  await api.plans.update({ ...plan, id, version: 1, terms: { ...growth, baseFee: "69.00" } });
  await expect(api.plans.update({ ...plan, id, version: 1 })).rejects.toThrow(
    "Someone else has edited this plan",
  );
  const [edit] = (await api.history.list({ subjectId: id })).rows;
  expect([edit.before, edit.after]).toEqual([
    { "Base fee": "59.00 USD every 30 days" },
    { "Base fee": "69.00 USD every 30 days" },
  ]);
});

test("an archived plan keeps its merchants and takes no new one", async () => {
  const world = await createWorld();
  const { planId } = await world.merchant();
  await world.api.plans.setArchived({ id: planId, archived: true });
  expect(await world.api.plans.list()).toMatchObject([{ archived: true, merchants: 1 }]);
  await expect(world.merchant({ planId })).rejects.toThrow("no longer offered");
  expect(await world.db.merchant.count()).toBe(1);
});
