import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { chooseSubscriptionInForce } from "@/domain/subscriptions/choose-in-force";
import { adminFor } from "@/server/gateway/clients/admin-client";
import { createPurchase, createSubscription, createUsageRecord } from "@/shopify/admin/mutations";
import { query } from "@/testing/database";
import { at, growth, usd } from "@/testing/examples";
import { createShopifyWorld } from "@/testing/shopify-world";

async function start() {
  const world = await createShopifyWorld();
  return { world, shop: await world.install() };
}

describe("renewals", () => {
  test("are found by the sweep, once each, however many were missed or replayed", async () => {
    const { world, shop } = await start();
    await shop.subscribe();
    await world.passTo("2026-06-01");
    await Promise.all([shop.sync(), shop.sync()]);
    await world.webhook("app_subscriptions/update", shop.domain, {
      app_subscription: { admin_graphql_api_id: "1", status: "CANCELLED" },
    });
    await world.runJobs();
    expect(await shop.history("charge.renewed")).toEqual([
      "Custom renewed for 31 Mar 2026 – 29 Apr 2026: 59.00 USD",
      "Custom renewed for 30 Apr 2026 – 29 May 2026: 59.00 USD",
      "Custom renewed for 30 May 2026 – 28 Jun 2026: 59.00 USD",
    ]);
    expect([(await shop.state()).status, (await shop.bill()).length]).toEqual(["active", 4]);
  });
});

describe("a subscription made elsewhere", () => {
  test("is adopted as the plan of exactly its name, at Shopify's price, or else as a custom plan", async () => {
    const { world, shop } = await start();
    const id = await world.plan("Growth", { features: ["api"] });
    await shop.subscribeElsewhere({ name: "Growth", terms: { baseFee: "49" } });
    await world.settle();
    expect((await shop.state()).plan).toMatchObject({
      id,
      baseFee: "49.00",
      features: ["api"],
      successFee: growth.successFee,
    });

    await shop.subscribeElsewhere({ name: "growth", terms: { baseFee: "30" } });
    await world.settle();
    expect((await shop.state()).plan).toMatchObject({
      id: null,
      baseFee: "30.00",
      features: [],
      successFee: null,
      cap: { amount: "500.00" },
    });
  });

  test("that is active beside the one we expect is cancelled, once, and staff are told", async () => {
    const { world, shop } = await start();
    await shop.subscribe({ name: "Ours" });
    await shop.play("set", { keepsOldSideActive: true });
    // Shopify keeps both active, and does not tell us that the change was meant to wait.
    await shop.subscribeElsewhere({ name: "Theirs", replacement: "next_cycle" });
    await Promise.all([shop.sync(), world.settle()]);
    expect((await shop.atShopify()).subscriptions.map(({ status }) => status)).toEqual([
      "ACTIVE",
      "CANCELLED",
    ]);
    expect((await shop.state()).plan.name).toBe("Ours");
    expect(await shop.history("subscription.cancel_requested")).toHaveLength(1);
    expect(await world.api.home.inbox()).toMatchObject([{ kind: "alert" }]);
  });

  test("is read to the last page, as are purchases and usage records", async () => {
    const { world, shop } = await start();
    await shop.play("set", { webhookMode: "missing" });
    const admin = await adminFor(world.services, shop.merchantId);
    const later = (step) => world.advanceTo(new Date(at("2026-03-01").getTime() + step * 1000).toISOString());
    for (let index = 0; index < 55; index++) {
      later(index);
      await createSubscription(
        admin,
        { name: `S${index}`, terms: growth, discount: null, test: false, replacement: "standard" },
        "https://app.example/",
      );
      await createPurchase(admin, {
        name: `P${index}`,
        price: usd("1"),
        test: false,
        returnUrl: "https://app.example/",
      });
    }
    const { id } = (await shop.atShopify()).subscriptions.at(-1);
    await shop.play("approve", { id });
    for (let index = 0; index < 105; index++) {
      later(60 + index);
      await createUsageRecord(
        admin,
        `gid://shopify/AppSubscriptionLineItem/${id}?v=1&index=1`,
        usd("1"),
        "Use",
        `k${index}`,
      );
    }
    await shop.sync();
    expect([
      await world.db.subscription.count(),
      await world.db.charge.count(),
      (await shop.state()).plan.name,
    ]).toEqual([55, 160, "S54"]);
    expect((await world.api.search.all({ q: id })).merchants).toMatchObject([{ id: shop.merchantId }]);
  });
});

describe("which subscription is in force", () => {
  const now = at("2026-03-10");
  const known = (id, facts = {}) => ({
    id,
    status: "active",
    createdAt: at(`2026-03-0${id}`),
    terms: growth,
    discount: null,
    replacement: "standard",
    isOurs: false,
    withdrawnAt: null,
    periodEnd: at("2026-03-31"),
    ...facts,
  });

  test("with none expected, the newest", () => {
    expect(chooseSubscriptionInForce([known("1"), known("2")], [], now)).toMatchObject({
      chosen: { id: "2" },
      extras: [{ id: "1" }],
    });
  });

  test("one that shows as cancelled while an offer is open is given five minutes to turn out replaced", () => {
    const subscriptions = [
      known("1", { status: "cancelled", endedAt: now }),
      known("9", { status: "pending" }),
    ];
    const agreements = [{ id: 1, subscriptionId: "1", effectiveFrom: at("2026-03-01"), terms: growth }];
    expect(chooseSubscriptionInForce(subscriptions, agreements, now).currentEndsAt).toBeUndefined();
    expect(
      chooseSubscriptionInForce(subscriptions, agreements, at("2026-03-10T00:05:00Z")).currentEndsAt,
    ).toEqual(now);
  });
});

describe("when Shopify will not answer", () => {
  test.each([
    ["frozen", "frozen", "frozen"],
    ["closed", "gone", "frozen"],
    ["locked", "locked", "frozen"],
    ["inactive", "inactive", "frozen"],
    ["unpaid", "ok", "frozen"],
    ["barred", "forbidden", "active"],
  ])("a shop that is %s, with no webhook, is found by the sweep as %s", async (condition, state, status) => {
    const { world, shop } = await start();
    await shop.subscribe();
    await shop.play("set", { webhookMode: "missing", condition });
    await world.passTo("2026-03-02");
    expect([(await shop.view()).connection.state, (await shop.state()).status]).toEqual([state, status]);
    expect((await world.api.home.months()).at(-1).payingMerchants).toBe(status === "frozen" ? 0 : 1);

    await shop.play("set", { condition: "open" });
    await world.passTo("2026-03-04");
    expect(await shop.state()).toMatchObject({ status: "active", plan: { name: "Custom" } });
    expect(await shop.history("terms.ended")).toEqual([]);
  });

  test.each([
    ["unavailable", "unavailable"],
    ["internal_error", "unavailable"],
    ["access_denied", "access_denied"],
    ["throttled", "throttled"],
    ["no_answer", "timeout"],
  ])("%s shows as %s, beside the last known state and its time", async (kind, state) => {
    const { world, shop } = await start();
    await shop.subscribe();
    await shop.play("fault", { kind, times: 10 });
    if (kind === "no_answer") world.shopify.timeoutMs = 500;
    world.advanceTo("2026-03-01T00:30:00Z");
    await expect(shop.sync()).rejects.toMatchObject({ code: "SERVICE_UNAVAILABLE" });
    expect(await shop.view()).toMatchObject({
      connection: { state, syncedAt: at("2026-03-01") },
      inForce: { status: "active" },
    });
  });

  test("one throttled call is waited out, even a mutation, and happens once", async () => {
    const { shop } = await start();
    await shop.play("fault", { kind: "throttled", on: "appSubscriptionCreate" });
    await shop.offer();
    expect((await shop.atShopify()).subscriptions).toHaveLength(1);
  });

  test("a list without our subscription is not read as a cancellation", async () => {
    const { world, shop } = await start();
    await shop.subscribe();
    await query(
      world.databaseUrl,
      `UPDATE "Merchant" SET domain = 'empty.myshopify.com' WHERE id = '${shop.merchantId}'; UPDATE "Install" SET token = NULL`,
    );
    await shop.sync();
    expect((await shop.view()).inForce).toMatchObject({ status: "active" });
  });
});

test("what a sync finds is put down to Shopify, not to whoever asked", async () => {
  const { world, shop } = await start();
  await shop.subscribe();
  world.advanceTo("2026-04-01T00:00:00Z");
  await shop.sync();
  expect(await world.db.auditEntry.findMany({ where: { kind: "charge.renewed" } })).toMatchObject([
    { actorName: "Shopify", source: "sync" },
  ]);
});

test("a page syncs in the background only when it is stale", async () => {
  const { world, shop } = await start();
  const visitAt = async (time) => {
    world.advanceTo(time);
    await world.as("viewer").subscriptions.syncIfStale({ merchantId: shop.merchantId });
    return (await shop.view()).connection.syncedAt;
  };
  expect(await visitAt("2026-03-01T00:04:00Z")).toEqual(at("2026-03-01"));
  expect(await visitAt("2026-03-01T00:05:00Z")).toEqual(at("2026-03-01T00:05:00Z"));
});

test("a test subscription is reported once its store goes live, and counts as no revenue", async () => {
  const { world, shop } = await start();
  await world.plan("Growth");
  await shop.play("set", { isDevelopment: true });
  expect((await shop.request({ plan: "Growth" })).subscription.test).toBe(true);
  await shop.approve();
  expect(await world.api.home.inbox()).toEqual([]);

  await shop.play("set", { isDevelopment: false });
  await world.settle();
  expect(await world.api.home.inbox()).toMatchObject([{ kind: "test_on_live_shop" }]);
  expect([(await world.api.home.months()).at(-1).payingMerchants, await shop.bill()]).toEqual([0, []]);
  expect((await shop.preview()).notices[0]).toContain("counts as no revenue");

  await world.api.reconciliation.start({ key: "k" }).then(world.runJobs);
  const [{ id }] = (await world.api.reconciliation.findings({})).rows;
  await world.api.reconciliation.close({ id, as: "dismissed", note: "Our own shop" });
  expect(await world.api.home.inbox()).toEqual([]);
});

describe("the trial", () => {
  async function onTrial() {
    const world = await createShopifyWorld();
    const planId = await world.plan("Growth", { trialDays: 14 });
    await world.plan("Scale", { trialDays: 30, baseFee: "249" });
    await world.api.settings.setTrialPlan({ planId });
    const shop = await world.install();
    const extend = (days, key = randomUUID()) =>
      world.api.subscriptions.extendTrial({ merchantId: shop.merchantId, key, days, reason: "Asked" });
    const offeredDays = async (plan) => {
      await shop.request({ plan });
      await shop.approve();
      return (await shop.atShopify()).subscriptions.at(-1).trialDays;
    };
    return { world, shop, extend, offeredDays };
  }

  test("is the shop's: a change of plan and a reinstall get only the remainder, and none after it", async () => {
    const { world, shop, offeredDays } = await onTrial();
    expect(await shop.state()).toMatchObject({
      status: "trial",
      hasActivePayment: false,
      trial: { daysLeft: 14 },
    });
    await world.passTo("2026-03-05T12:00:00Z");
    expect(await offeredDays("Growth")).toBe(10);
    await world.passTo("2026-03-08");
    expect(await offeredDays("Scale")).toBe(7);

    await shop.play("uninstall");
    await world.passTo("2026-03-12");
    await shop.reinstall();
    expect(await offeredDays("Growth")).toBe(3);
    await world.passTo("2026-04-01");
    expect([await offeredDays("Scale"), (await shop.state()).trial.endsAt]).toEqual([
      0,
      "2026-03-15T00:00:00.000Z",
    ]);
  });

  test("is extended once for one key, with or without a subscription, and the periods follow", async () => {
    const { shop, extend, offeredDays } = await onTrial();
    const key = randomUUID();
    await Promise.all([extend(6, key), extend(6, key)]);
    expect(await offeredDays("Growth")).toBe(20);
    const second = randomUUID();
    await Promise.all([extend(5, second), extend(5, second)]);
    expect((await shop.state()).trial.endsAt).toBe("2026-03-26T00:00:00.000Z");
    expect((await shop.preview()).period.end).toEqual(at("2026-03-26"));
  });

  test("is reset to its full length from today, but not at Shopify once it is over", async () => {
    const { world, shop, extend, offeredDays } = await onTrial();
    await world.passTo("2026-04-01");
    expect((await shop.state()).status).toBe("no_plan");
    await extend(undefined);
    expect(await offeredDays("Growth")).toBe(14);
    await world.passTo("2026-04-11");
    await extend(undefined);
    expect((await shop.state()).trial.daysLeft).toBe(14);
    await world.passTo("2026-04-26");
    await expect(extend(3)).rejects.toThrow("The trial is over");
  });
});

test("a shop that reinstalls inside a paid cycle is expected to pay nothing more for it", async () => {
  const { world, shop } = await start();
  await shop.subscribe();
  world.advanceTo("2026-03-09");
  await shop.play("uninstall");
  await world.passTo("2026-03-10");
  expect(await shop.state()).toMatchObject({ status: "uninstalled", hasActivePayment: false });
  await shop.reinstall();
  expect((await shop.review()).consequences.at(-1)).toContain(
    "Nothing more is due for the period that is already paid.",
  );
  await shop.subscribe();
  const { lines, period } = await shop.preview({ range: { from: "2026-03-01", to: "2026-03-30" } });
  expect([lines.map(({ amount }) => amount), period.start, await shop.bill()]).toEqual([
    [usd("59")],
    at("2026-03-01"),
    ["59"],
  ]);
});
