import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { createShopifyWorld } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";

async function start(offer?) {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe(offer);
  world.advanceTo("2026-03-01T00:30:00Z");
  const { merchantId } = shop;
  const charge = (key = randomUUID(), amount = "49") =>
    world.api.charges.chargeOnce({ merchantId, key, charge: { name: "Setup", amount, currency: "USD" } });
  const unsettled = async () => (await world.api.operations.list({})).rows;
  const purchases = async () => (await shop.atShopify()).purchases.length;
  return { world, shop, merchantId, charge, unsettled, purchases };
}

describe("a key", () => {
  test("sent five times at once makes one charge and gives each the same result; with other values it is refused", async () => {
    const { shop, charge, purchases } = await start();
    const results = await Promise.all(Array.from({ length: 5 }, () => charge("k")));
    expect([new Set(results.map(({ confirmationUrl }) => confirmationUrl)).size, await purchases()]).toEqual([
      1, 1,
    ]);
    await expect(charge("k", "50")).rejects.toThrow("This key was used for something else");
    await shop.approve();
    expect(await shop.bill()).toEqual(["59", "49"]);
    expect((await shop.history("charge")).at(-1)).toMatch(
      /^Setup \(ref\. \w{8}\), 49.00 USD, was approved and charged$/,
    );
  });

  test("gives a cancellation's first result, though there is nothing left to cancel", async () => {
    const { shop } = await start();
    await Promise.all([shop.cancel(true, "k"), shop.cancel(true, "k")]);
    await shop.cancel(true, "k");
    expect(await shop.bill()).toEqual(["59", "-59"]);
    await expect(shop.cancel()).rejects.toThrow("no active subscription");
  });
});

describe("a call without a key at Shopify", () => {
  test.each(["lost_reply", "internal_error"])("is found there after %s, and not sent again", async (kind) => {
    const { world, shop, merchantId, charge, unsettled, purchases } = await start({
      terms: { trialDays: 7 },
    });
    for (const on of [
      "appPurchaseOneTimeCreate",
      "appSubscriptionTrialExtend",
      "appSubscriptionCreate",
      "appSubscriptionCancel",
    ])
      await shop.play("fault", { kind, on });
    expect(await charge()).toMatchObject({ status: "pending", confirmationUrl: null });
    await world.api.subscriptions.extendTrial({ merchantId, key: "k", days: 3, reason: "Asked" });
    expect(await shop.offer({ name: "Lost" })).toEqual({ confirmationUrl: null });
    await shop.cancel();

    const { subscriptions } = await shop.atShopify();
    expect(subscriptions.map(({ status, trialDays }) => `${status} ${trialDays}`)).toEqual([
      "CANCELLED 10",
      "CANCELLED 0",
    ]);
    expect([await purchases(), await unsettled(), await world.db.subscription.count()]).toEqual([1, [], 2]);
    expect(await shop.history("subscription.offered")).toContain(
      "Offer of Lost: found at Shopify, though its reply was lost",
    );
  });

  test("that cannot be found stays unknown, is never resent, blocks a second try, and waits for a person", async () => {
    const { world, shop, charge, unsettled, purchases } = await start();
    await shop.play("fault", { kind: "lost_request", on: "appPurchaseOneTimeCreate" });
    for (const _attempt of [1, 2]) await expect(charge("k")).rejects.toThrow("may or may not have happened");
    await expect(charge()).rejects.toThrow("Settle it under Operations first");
    for (const hour of [1, 2, 3, 4, 5, 6]) await world.passTo(`2026-03-01T0${hour}:00:00Z`);
    const [operation] = await unsettled();
    expect([
      await world.api.operations.check({ id: operation.id }),
      operation.dueAt,
      await purchases(),
    ]).toEqual([{ status: "unknown" }, null, 0]);
    expect(await world.api.home.inbox()).toMatchObject([{ kind: "operation_unknown" }]);

    await world
      .as("support")
      .operations.settle({ id: operation.id, happened: false, reason: "Not in the Partner Dashboard" });
    await charge();
    expect([await purchases(), await unsettled()]).toEqual([1, []]);
    expect((await world.api.history.list({ merchantId: shop.merchantId, failed: true })).rows).toMatchObject([
      { summary: expect.stringContaining("outcome unknown") },
    ]);
  });

  test("whose process died is sent if it never left, and only looked for if it may have", async () => {
    const { world, shop, charge, purchases } = await start();
    await shop.play("fault", { kind: "lost_request", on: "appPurchaseOneTimeCreate" });
    await charge("k").catch(() => {});
    const asLeftByACrash = async (status, time) => {
      await world.db.operation.updateMany({
        where: { key: "k" },
        data: { status, dueAt: world.clock.now() },
      });
      await world.passTo(time);
      return [(await world.db.operation.findFirst({ where: { key: "k" } })).status, await purchases()];
    };
    expect(await asLeftByACrash("sending", "2026-03-02")).toEqual(["unknown", 0]);
    expect(await asLeftByACrash("queued", "2026-03-03")).toEqual(["succeeded", 1]);
  });

  test("that Shopify refuses fails with Shopify's reason, and leaves no offer", async () => {
    const { shop, unsettled } = await start();
    await shop.play("fault", { kind: "refused", on: "appSubscriptionCreate" });
    await expect(shop.offer()).rejects.toThrow("refused by Shopify: The sandbox was told to refuse this");
    expect([(await unsettled())[0].status, (await shop.view()).offer]).toEqual(["failed", null]);
  });
});

describe("what is owed in arrears", () => {
  const capOf = (amount) => ({
    terms: { successFee: { rate: "10", firstOrders: 3 }, cap: { amount, description: "Fees" } },
  });

  test("is charged before a replacement is offered, and what accrues meanwhile moves to the new one", async () => {
    const { world, shop } = await start();
    const imported = await shop.import([ORDER_HEADER, "1,a,2026-03-02,1100"]);
    await world.passTo("2026-03-03");
    await shop.offer();
    await shop.import([ORDER_HEADER, "2,a,2026-03-03T01:00:00Z,100"]);
    await world.passTo("2026-03-04");
    await shop.approve();
    await shop.cancel();

    const { subscriptions } = await shop.atShopify();
    expect(subscriptions.map(({ usage }) => usage.records.map(({ amount }) => amount))).toEqual([
      ["38.5"],
      ["3.5"],
    ]);
    expect([await shop.owed(), await world.db.charge.count({ where: { kind: "usage" } })]).toEqual([[], 2]);
    await expect(shop.undo(imported)).rejects.toThrow("have been invoiced");
  });

  test("is posted against Shopify's headroom, which a replacement inherits, and the rest stays owed", async () => {
    const { world, shop } = await start(capOf("100"));
    await shop.import([ORDER_HEADER, "1,a,2026-03-01,200"]);
    await shop.subscribe(capOf("100"));
    // The fee of 90.00 is under the cap, so it is not flagged for review, but only 80.00 of headroom is left.
    await shop.import([ORDER_HEADER, "2,a,2026-03-02,900", "3,a,2026-03-20,999"]);
    await world.passTo("2026-03-03");
    await shop.cancel();
    expect([await shop.bill(), await shop.owed()]).toEqual([["59", "20", "80"], ["10.00"]]);
    expect((await world.db.charge.findMany()).every(({ status }) => status === "active")).toBe(true);
  });

  test.each(["lost_reply", "lost_request", "refused"])(
    "after %s is charged once, under one key",
    async (kind) => {
      const { world, shop } = await start();
      await shop.import([ORDER_HEADER, "1,a,2026-03-01,1100"]);
      await shop.play("fault", { kind, on: "appUsageRecordCreate" });
      await Promise.allSettled([shop.offer(), shop.offer()]);
      await shop.cancel();
      expect(await shop.bill()).toEqual(["59", "38.5"]);
      expect(await world.db.operation.findMany({ where: { kind: "charge.usage" } })).toMatchObject([
        { status: "succeeded" },
      ]);
    },
  );

  test("is not charged by an offer that is refused, or under a test subscription", async () => {
    const { world, shop } = await start();
    await shop.import([ORDER_HEADER, "1,a,2026-03-01,1100"]);
    await expect(shop.offer({ discountCode: "NONE" })).rejects.toThrow("no such discount code");
    expect([await shop.bill(), await shop.owed()]).toEqual([["59"], ["38.50"]]);

    const tester = await world.install();
    await tester.subscribe({ test: true });
    await tester.import([ORDER_HEADER, "1,a,2026-03-02,1100"]);
    world.advanceTo("2026-03-03");
    expect(await tester.owed()).toEqual([]);
  });

  test("near the cap warns staff until the merchant approves a higher one", async () => {
    const { world, shop, merchantId } = await start(capOf("100"));
    await shop.import([ORDER_HEADER, "1,a,2026-03-01,950"]);
    await shop.offer();
    await shop.play("decline");
    await world.settle();
    expect(await world.api.home.inbox()).toMatchObject([
      { detail: "Custom has used 95% of its cap this period." },
      { kind: "near_cap" },
    ]);

    const raise = (amount) => world.api.subscriptions.raiseCap({ merchantId, key: randomUUID(), amount });
    await expect(raise("100")).rejects.toThrow("only raises a cap");
    const { confirmationUrl } = await raise("250");
    expect(await shop.view()).toMatchObject({
      capRequest: { confirmationUrl },
      inForce: { terms: { cap: { amount: "100" } } },
    });
    await shop.approve();
    expect([
      (await shop.state()).plan.cap.amount,
      (await shop.view()).capRequest,
      await world.api.home.inbox(),
    ]).toEqual(["250.00", null, []]);
  });
});
