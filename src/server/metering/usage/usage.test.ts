import { describe, expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { ANNUAL, createShopifyWorld, linesOf, metered } from "@/testing/shopify-world";

async function start(offer?) {
  const world = await createShopifyWorld();
  await world.api.settings.setTrialPlan({
    planId: await world.plan("Trial", { ...metered(), trialDays: 14 }),
  });
  const shop = await world.install();
  if (offer) await shop.subscribe({ ...offer, terms: { ...metered(), ...offer.terms } });
  return { world, shop };
}

describe("the gate", () => {
  test("allows exactly 100 of 300 calls at once against a trial of 100, with Shopify down", async () => {
    const { world, shop } = await start();
    await shop.play("fault", { kind: "no_answer", times: 1000 });
    const answers = await Promise.all(Array.from({ length: 300 }, (_, index) => shop.gate(`k${index}`)));
    expect(new Set(answers.filter(({ allowed }) => allowed).map(({ used }) => used)).size).toBe(100);
    expect(answers.filter(({ reason }) => reason === "trial_limit")).toHaveLength(200);
    expect(await world.db.usageEvent.count()).toBe(100);
  });

  test("repeats its answer to a key, refuses it for other usage, and releases it once", async () => {
    const { world, shop } = await start();
    const release = () => world.app("POST", `merchants/${shop.domain}/gate/release`, { key: "job" });
    const first = await shop.gate("job", 60);
    expect(await shop.gate("other", 41)).toMatchObject({ allowed: false, used: 60 });
    await shop.gate("other", 40);
    expect([await shop.gate("job", 60), (await shop.gate("job", 1)).http]).toEqual([first, 409]);
    expect([(await release()).released, (await release()).released]).toEqual([true, false]);
    expect((await shop.state()).usage.meters).toEqual([
      { meter: "generations", used: 40, limit: 100, overage: 0 },
    ]);
    expect(await shop.gate("job", 60)).toMatchObject({ allowed: true, used: 100 });
    await release();
    expect([(await shop.use(5, "2026-03-01", "job")).accepted, (await shop.gate("next")).used]).toEqual([
      1, 46,
    ]);
  });

  test("lets staff qualify a trial for more, and stops at its end", async () => {
    const { world, shop } = await start();
    await shop.gate("a", 100);
    await world.as("support").usage.qualifyTrial({
      merchantId: shop.merchantId,
      meter: "generations",
      limit: 500,
      reason: "Large shop",
    });
    expect(await shop.gate("b", 400)).toMatchObject({ allowed: true, limit: 500, overage: 0 });
    world.advanceTo("2026-03-15");
    expect(await shop.gate("c")).toMatchObject({ allowed: false, reason: "trial_ended" });
  });

  test("goes on into overage on a paid plan, counts batches too, and starts afresh only with the period", async () => {
    const { world, shop } = await start({});
    await shop.gate("a", 900);
    await shop.use(100, "2026-03-01");
    await shop.sync();
    expect(await shop.gate("b", 5)).toMatchObject({
      allowed: true,
      reason: "overage",
      used: 1005,
      overage: 5,
    });
    world.advanceTo("2026-03-31");
    expect(await shop.gate("c")).toMatchObject({ reason: "within_limit", used: 1 });
    const other = await world.app("POST", `merchants/${shop.domain}/gate`, {
      key: "d",
      meter: "constructor",
    });
    expect(other.reason).toBe("not_in_plan");
  });

  test("refuses frozen, cancelled and uninstalled merchants", async () => {
    const { world, shop } = await start({});
    const reasons = [];
    for (const step of [
      () => shop.play("set", { condition: "unpaid" }),
      () => shop.play("set", { condition: "open" }).then(() => shop.cancel()),
      () => shop.play("uninstall"),
    ]) {
      await step();
      await world.settle();
      reasons.push((await shop.gate("k")).reason);
    }
    expect(reasons).toEqual(["frozen", "cancelled", "uninstalled"]);
  });

  test("lets a cancelled annual plan run to its year's end", async () => {
    const { world, shop } = await start({ terms: ANNUAL });
    await shop.cancel();
    world.advanceTo("2027-02-28");
    expect((await shop.gate("a")).allowed).toBe(true);
    world.advanceTo("2027-03-01");
    expect((await shop.gate("b")).reason).toBe("cancelled");
  });
});

test("a batch takes the good events once, and says why it rejects each other one", async () => {
  const { world, shop } = await start({});
  const good = {
    key: "a",
    merchant: shop.domain,
    meter: "generations",
    quantity: 2,
    occurredAt: "2026-03-01T00:00:00Z",
  };
  const odd = [
    { quantity: 3 },
    { key: "b", quantity: 1.5 },
    { key: "c", merchant: "none.myshopify.com" },
    { key: "d", meter: "x" },
    { key: "e", occurredAt: "2026-03-01T00:06:00Z" },
  ];
  const events = [good, good, null, ...odd.map((change) => ({ ...good, ...change }))];
  const results = await Promise.all([1, 2].map(() => world.app("POST", "usage", { events })));
  expect(results.map(({ accepted, duplicates }) => [accepted, duplicates]).sort()).toEqual([
    [0, 2],
    [1, 1],
  ]);
  expect(results[0].rejected.map(({ key, code }) => `${key} ${code}`)).toEqual([
    "null invalid",
    "b invalid",
    "c unknown_merchant",
    "d unknown_meter",
    "e in_future",
    "a key_conflict",
  ]);

  const many = (length) =>
    world.app("POST", "usage", {
      events: Array.from({ length }, (_, index) => ({ ...good, key: `n${index}` })),
    });
  expect([(await many(1001)).http, (await many(1000)).accepted]).toEqual([413, 1000]);
});

test("past its rate a key gets 429, until the next minute", async () => {
  const { world, shop } = await start();
  world.config.apiRateLimit = 2;
  const statuses = [(await shop.state()).http, (await shop.state()).http, (await shop.state()).http];
  world.advanceTo("2026-03-01T00:01:00Z");
  expect([...statuses, (await shop.state()).http]).toEqual([200, 200, 429, 200]);
});

describe("overage", () => {
  test.each([
    ["graduated", "12.50"],
    ["volume", "7.50"],
  ])("of 150 units, %s, is %s, and the trial accrues none", async (mode, amount) => {
    const { world, shop } = await start({ terms: { ...metered(1000, mode), trialDays: 14 } });
    world.advanceTo("2026-03-20");
    await shop.use(5000, "2026-03-14T23:59:59Z");
    await shop.use(1150, "2026-03-15");
    expect(await world.app("GET", `merchants/${shop.domain}/invoices/preview`)).toMatchObject({
      inArrears: amount,
    });
    expect(await shop.owed()).toEqual([amount]);
  });

  test("is priced by the terms in force when each unit was used", async () => {
    const { world, shop } = await start({});
    await shop.use(1050, "2026-03-01");
    await world.passTo("2026-03-10");
    await shop.subscribe({ terms: { ...metered(2000), baseFee: "99" } });
    await shop.use(960, "2026-03-10");
    await world.billTo("2026-03-31");
    expect(linesOf(await shop.invoice())).toEqual([
      "base_fee 59.00",
      "base_fee 99.00",
      "overage 5.00",
      "overage 1.00",
      "billed_earlier -5.00",
    ]);
  });

  test("that staff reverse after it was billed is corrected, and its key cannot bring it back", async () => {
    const { world, shop } = await closedPeriod();
    await shop.use(1150, "2026-03-15", "wrong");
    await shop.approveInvoice();
    await world
      .as("support")
      .usage.reverse({ merchantId: shop.merchantId, keys: ["wrong"], reason: "A loop in the app" });
    expect((await shop.use(1150, "2026-03-15", "wrong")).duplicates).toBe(1);
    await world.billTo("2026-04-30");
    expect(linesOf(await shop.invoice())).toEqual(["base_fee 59.00", "correction -12.50"]);
  });
});
