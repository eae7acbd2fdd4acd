import { expect, test } from "vitest";
import { z } from "zod";
import { bundled, define, PACK, TRIO } from "@/testing/add-ons";
import { createShopifyWorld } from "@/testing/shopify-world";
import { A_CONTRACT, TRY_FIRST } from "@/testing/store-examples";
import { ENDPOINTS } from "./endpoints";

test("every route turns away a missing, wrong or revoked key, and no key is stored", async () => {
  const world = await createShopifyWorld();
  const { key } = await world.api.settings.createApiKey({ name: "Old" });
  expect((await world.app("GET", "plans", undefined, key)).http).toBe(200);
  expect(JSON.stringify(await world.db.apiKey.findMany())).not.toContain(key.slice(0, -4));
  await world.api.settings.revokeApiKey({
    id: (await world.api.settings.apiKeys()).find(({ name }) => name === "Old").id,
  });

  for (const { method, path } of ENDPOINTS) {
    for (const bad of ["", "wrong", key]) {
      expect(
        await world.app(method, path.replace("{domain}", "a.myshopify.com"), undefined, bad),
      ).toMatchObject({ http: 401, error: { code: "unauthenticated" } });
    }
  }
});

test("the app takes a merchant from install to cancellation, and each answer is as OpenAPI describes it", async () => {
  const world = await createShopifyWorld();
  const allowances = [
    {
      meter: "generations",
      included: 1000,
      trialLimit: 100,
      overage: { mode: "volume", tiers: [{ upTo: null, unitPrice: "0.1" }] },
    },
  ];
  await world.api.settings.setTrialPlan({
    planId: await world.plan("Growth", { trialDays: 14, allowances }),
  });
  const { paths } = await world.app("GET", "openapi.json", undefined, "");
  const unvisited = new Set(ENDPOINTS.map(({ method, path }) => `${method} ${path}`));
  async function call(method, path, body?, domain = "A.myshopify.com") {
    const { http, ...answer } = await world.app(method, path.replace("{domain}", domain), body);
    expect(http, JSON.stringify(answer)).toBe(200);
    expect(
      z
        .fromJSONSchema(
          paths[`/${path}`][method.toLowerCase()].responses[200].content["application/json"].schema,
        )
        .safeParse(answer).error,
    ).toBeUndefined();
    unvisited.delete(`${method} ${path}`);
    return answer;
  }

  expect(await call("PUT", "merchants/{domain}", { name: "A" })).toMatchObject({
    status: "trial",
    trial: { daysLeft: 14 },
    entitlements: { limits: { generations: 100 } },
  });
  const shop = world.shopAt("a.myshopify.com", (await world.db.merchant.findFirst()).id);
  const [plan] = (await call("GET", "plans")).plans;
  const subscribe = () => call("POST", "merchants/{domain}/subscription", { plan: plan.id });
  const offers = await Promise.all([subscribe(), subscribe(), subscribe()]);
  expect(new Set(offers.map(({ confirmationUrl }) => confirmationUrl)).size).toBe(1);
  await shop.play("approve");
  expect(await subscribe()).toMatchObject({ status: "already_active", confirmationUrl: null });
  expect((await shop.atShopify()).subscriptions).toHaveLength(1);

  await call("POST", "merchants/{domain}/subscription/cap", { amount: "900" });
  await shop.approve();
  await call("POST", "merchants/{domain}/charges", {
    key: "setup",
    name: "Setup",
    amount: "49",
    currency: "USD",
  });
  await shop.approve();
  expect((await call("GET", "merchants/{domain}/charges")).charges).toMatchObject([
    { status: "active", amount: "49.00" },
  ]);
  await world.passTo("2026-03-20");
  expect(await call("GET", "merchants/{domain}")).toMatchObject({
    status: "active",
    usage: { cap: "900.00" },
    entitlements: { limits: { generations: 1000 } },
  });
  const [units, time] = [{ key: "k", meter: "generations", quantity: 1 }, "2026-03-19T00:00:00Z"];
  const order = {
    id: "1",
    customer: { id: "7" },
    placedAt: time,
    currency: "USD",
    subtotal: "100",
    status: "paid",
  };
  await call("POST", "merchants/{domain}/sync");
  await call("POST", "merchants/{domain}/gate", units);
  await call("POST", "merchants/{domain}/gate/release", units);
  await call("POST", "usage", { events: [{ ...units, merchant: shop.domain, occurredAt: time }, {}] });
  await call("POST", "merchants/{domain}/orders", { orders: [order, {}] });
  await call("POST", "merchants/{domain}/referrals", { customer: order.customer, referredAt: time });
  expect(await call("GET", "merchants/{domain}/invoices/preview")).toMatchObject({
    total: "62.50",
    inArrears: "3.50",
  });
  await define(world, TRIO, [PACK]);
  expect((await call("GET", "bundles")).bundles).toMatchObject([{ pricing: { amount: "99.00" } }]);
  await call("POST", "bundles/resolve", { ...bundled("pack", "2 a"), merchant: shop.domain });
  const [unpaid] = (await shop.play("order", { shopper: 1, subtotal: "5", isUnpaid: true })).orders;
  await call("POST", "merchants/{domain}/payments", { key: "k", orderId: unpaid.id });
  expect((await call("GET", "merchants/{domain}/payments")).payments).toMatchObject([{ expected: "5.00" }]);
  await call("PUT", "merchants/{domain}/store-billing", { isOn: true });
  expect(await call("GET", "merchants/{domain}/store-billing")).toMatchObject({ biller: "app" });
  const { id } = await call("POST", "merchants/{domain}/contracts", {
    ...A_CONTRACT,
    firstBillingOn: "2026-12-01",
    key: "contract",
  });
  for (const step of ["skip", "pause", "resume", "cancel"])
    await call("POST", `merchants/{domain}/contracts/${step}`, { id, key: step });
  expect(await call("POST", "merchants/{domain}/contracts/search", { status: "cancelled" })).toMatchObject({
    contracts: [{ id, amount: "25.00" }],
  });
  await call("POST", "merchants/{domain}/selling-plans", { ...TRY_FIRST, key: "plan" });
  expect((await call("GET", "merchants/{domain}/selling-plans")).sellingPlans).toMatchObject([
    { name: "Try first" },
  ]);
  for (const platform of ["woocommerce", "bigcommerce"]) {
    await call("PUT", "merchants/{domain}", { platform }, `${platform}.example`);
    await call("POST", `merchants/{domain}/orders/${platform}`, { orders: [{}] }, `${platform}.example`);
  }
  expect(await call("POST", "merchants/{domain}/subscription/cancel", {})).toMatchObject({
    status: "cancelled",
    entitlements: { limits: {} },
  });
  expect([...unvisited]).toEqual([]);
  expect((await world.api.history.list({ merchantId: shop.merchantId, q: "Offer of" })).rows).toMatchObject([
    { source: "app", actorName: "Test app" },
  ]);
});

test.each([
  ["PUT", "merchants/shop.example", {}, 400, "myshopify.com domain"],
  ["PUT", "merchants/shop-1.myshopify.com", { shopId: 548380009 }, 400, "shopId"],
  ["GET", "merchants/none.myshopify.com", undefined, 404, "This merchant does not exist."],
  ["GET", "nothing", undefined, 404, "openapi.json"],
  ["POST", "merchants/shop-1.myshopify.com/subscription", { plan: "None" }, 400, "No plan on offer"],
  ["POST", "merchants/shop-1.myshopify.com/subscription", { plan: "Uncapped" }, 400, "only under a cap"],
  ["POST", "merchants/shop-1.myshopify.com/charges", { name: "A", amount: "5", currency: "USD" }, 400, "key"],
  [
    "POST",
    "merchants/shop-1.myshopify.com/charges",
    { key: "k", name: "A", amount: 5, currency: "USD" },
    400,
    "amount",
  ],
  ["POST", "merchants/shop-1.myshopify.com/subscription/cancel", {}, 409, "no active subscription"],
  ["PUT", "merchants/shop-1.myshopify.com", { name: "x".repeat(2 ** 20) }, 413, "larger than 1 MB"],
])("refusal %#: %s %s", async (method, path, body, http, message) => {
  const world = await createShopifyWorld();
  await world.plan("Uncapped", { cap: null });
  await world.install();
  expect(await world.app(method, path, body)).toMatchObject({
    http,
    error: { message: expect.stringContaining(message) },
  });
});
