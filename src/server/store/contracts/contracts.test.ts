import { expect, test } from "vitest";
import { toJson } from "@/server/platform/json";
import { subscribedStore } from "@/testing/subscribed-store";

test("the price changes after its cycle, and the contract expires after its last", async () => {
  const { api, store } = await subscribedStore();
  const priceChanges = [{ afterCycle: 1, type: "percentage", value: "10" }];
  const { id } = await store.contract({
    lines: [{ variantId: "1010", quantity: 2, price: "25", priceChanges }],
    maxCycles: 2,
  });
  await store.days("2026-03-02", "2026-04-02", "2026-05-02");
  expect((await store.atShopify()).orders.map(({ subtotal }) => subtotal)).toEqual(["50", "45"]);
  expect(await api.contracts.get({ id })).toMatchObject({
    status: "expired",
    cyclesBilled: 2,
    nextBillingAt: null,
  });
});

test("a skipped or paused cycle is never billed, and a cancellation waits for the least cycles", async () => {
  const { store } = await subscribedStore();
  const contract = await store.contract({ minCycles: 1 });
  await expect(store.change(contract, "cancel")).rejects.toThrow("at least 1 cycle");
  await store.change(contract, "skip", { cycle: 1 });
  await expect(store.change(contract, "skip", { cycle: 1 })).rejects.toThrow("no longer the next");
  await store.days("2026-03-03");
  await store.change(contract, "pause");
  await store.days("2026-04-05");
  await store.change(contract, "resume");
  await store.days("2026-04-06", "2026-05-02");
  expect(await store.attempts()).toEqual(["05-02 cycle 3 Success"]);
  expect(await store.change(contract, "cancel")).toMatchObject({ status: "cancelled" });
  expect(store.letters()).toEqual([expect.stringContaining("is skipped")]);
});

test("without a payment method it starts paused, and takes the customer's new one when it is resumed", async () => {
  const { store } = await subscribedStore();
  await store.card("none");
  const contract = await store.contract();
  expect(contract.status).toBe("paused");
  await expect(store.change(contract, "resume")).rejects.toThrow("add a payment method");
  await store.card("good");
  expect(await store.change(contract, "resume")).toMatchObject({ status: "active", hasPaymentMethod: true });
});

test("a lost reply makes one contract, and its address is not kept", async () => {
  const { world, store } = await subscribedStore();
  const address = { lastName: "Made-up", address1: "1 Secret Lane", city: "Nowhere", countryCode: "us" };
  await store.play("fault", { kind: "lost_reply", on: "subscriptionContractAtomicCreate" });
  const made = await store.contract({ address }, "once");
  expect(await store.contract({ address }, "once")).toMatchObject({ id: made.id, status: "active" });
  expect((await store.atShopify()).store.contracts).toMatchObject([
    { address: { address1: "1 Secret Lane", countryCode: "US" } },
  ]);
  expect(
    toJson([
      await world.db.operation.findMany(),
      await world.db.auditEntry.findMany(),
      await world.db.storeContract.findMany(),
    ]),
  ).not.toContain("Secret Lane");
});

test.each([
  [{ customerId: "2000000" }, "no such customer"],
  [{ paymentMethodId: "card9" }, "no such payment method"],
  [{ firstBillingOn: "2026-02-27" }, "today or later"],
  [{ minCycles: 3, maxCycles: 2 }, "below the least"],
  [{ address: { lastName: "A", address1: "B", city: "C", countryCode: "UK" } }, "such as US or GB"],
  [{ lines: [{ variantId: "1", quantity: 1000, price: "999999999999" }] }, "more than one billing"],
  [{ delivery: { interval: "week", count: 1 } }, "whole number of deliveries"],
  [{ lines: [{ variantId: "1", quantity: 1, price: "1.005" }] }, "decimal"],
])("%j is refused", async (more, message) => {
  const { store } = await subscribedStore();
  await expect(store.contract(more)).rejects.toThrow(message);
  expect((await store.atShopify()).store.contracts).toEqual([]);
});

test("a missing scope is named, and nothing is open while store billing is off", async () => {
  const { api, store } = await subscribedStore();
  await store.play("set", { missingScopes: ["read_customer_payment_methods"] });
  await expect(store.contract()).rejects.toThrow("read_customer_payment_methods");
  await api.storeBilling.sync(store);
  expect((await api.storeBilling.view(store)).missingScopes).toEqual(["read_customer_payment_methods"]);
  expect(await api.storeBilling.save({ merchantId: store.merchantId, isOn: false })).toMatchObject({
    biller: "app",
  });
  await expect(store.contract()).rejects.toThrow("switched off");
});

test("each filter finds its contracts", async () => {
  const { api, store } = await subscribedStore();
  await store.contract();
  await store.days("2026-03-02");
  await store.contract({
    customerId: "2",
    firstBillingOn: "2026-03-06",
    importedId: "old-7",
    billing: { interval: "week", count: 4 },
    delivery: { interval: "week", count: 2 },
    lines: [{ variantId: "2020", quantity: 3, price: "30", sellingPlanId: "77" }],
  });
  await store.days("2026-03-05");
  await store.contract({ customerId: "3", firstBillingOn: "2026-03-09", withoutPaymentMethod: true });
  const [{ name: order }] = (await store.atShopify()).orders;
  const day = (from, to = from) => ({ from, to });

  for (const [filter, shoppers] of [
    [{}, "213"],
    [{ sort: "amount", desc: true }, "213"],
    [{ sort: "createdAt", desc: true }, "321"],
    [{ status: "paused" }, "3"],
    [{ created: day("2026-03-02") }, "2"],
    [{ updated: day("2026-03-05") }, "3"],
    [{ nextBilling: day("2026-04-02") }, "1"],
    [{ customer: "SHOPPER-2@" }, "2"],
    [{ customer: "%" }, ""],
    [{ order }, "1"],
    [{ q: order }, "1"],
    [{ interval: "week", intervalCount: 2 }, "2"],
    [{ isPrepaid: false }, "13"],
    [{ isImported: true }, "2"],
    [{ productId: "202" }, "2"],
    [{ variantId: "gid://shopify/ProductVariant/1010" }, "13"],
    [{ sellingPlanId: "77" }, "2"],
    [{ minAmount: "25.01" }, "2"],
    [{ maxAmount: "25" }, "13"],
  ]) {
    const { rows } = await api.contracts.list({ merchantId: store.merchantId, ...filter });
    expect(rows.map(({ customerId }) => customerId).join(""), JSON.stringify(filter)).toBe(shoppers);
  }
});

test("the search finds a contract by its id and its shopper's address or id, while store billing is on", async () => {
  const { api, store } = await subscribedStore({ biller: "app" });
  await store.contract();
  const { id, shopifyId, customerEmail } = await store.contract({ customerId: "77" });
  const found = async (q) => (await api.search.all({ q })).contracts.map((contract) => contract.id);
  for (const q of [`gid://shopify/SubscriptionContract/${shopifyId}`, customerEmail.toUpperCase(), "77"])
    expect(await found(q), q).toEqual([id]);
  expect(await found("shopper")).toEqual([]);
  await api.storeBilling.save({ merchantId: store.merchantId, isOn: false });
  expect(await found("77")).toEqual([]);
});

test("a shopper can have their contracts' data, and is erased for good while they are still billed", async () => {
  const { world, api, store } = await subscribedStore();
  const imported = { importedId: "shopper-1-elsewhere" };
  await store.contract(imported);
  await store.card("declined");
  await store.days("2026-03-02");
  await store.play("request_data", { shopper: 1 });
  await world.settle();
  const [request] = await api.privacy.openRequests(store);
  expect(String(await world.download("shopper-contracts.csv", request))).toContain("shopper-1@");

  await store.play("redact_customer", { shopper: 1 });
  await world.settle();
  await store.days("2026-03-03");
  const { db } = world;
  const kept = await Promise.all(
    [db.storeContract, db.delivery, db.auditEntry, db.operation, db.webhook].map((table) => table.findMany()),
  );
  expect(toJson(kept)).not.toMatch(/shopper.1\b/i);
  expect(await store.attempts()).toHaveLength(2);
  await expect(store.contract({ ...imported, firstBillingOn: "2026-04-01" })).rejects.toThrow(
    "imported already",
  );

  await store.play("uninstall");
  await store.play("redact_shop");
  await world.settle();
  expect([await db.storeContract.count(), await db.billingAttempt.count()]).toEqual([0, 0]);
});

test("no cycle is billed before the day that was asked for, and one that Shopify puts later is reported", async () => {
  const { store } = await subscribedStore();
  await store.contract({ firstBillingOn: "2026-04-10" });
  expect(await store.contract({ customerId: "2", billing: { interval: "day", count: 90 } })).toMatchObject({
    alert: expect.stringContaining("on 30 May 2026, and not on 2 Mar 2026"),
  });
  await store.days("2026-03-10", "2026-04-10");
  expect(await store.attempts()).toEqual(["04-10 cycle 2 Success"]);
});

test("where the app bills, a skip is of the cycle that it is still trying", async () => {
  const { world, api, store } = await subscribedStore({ biller: "app" });
  const contract = await store.contract();
  await store.card("declined");
  world.advanceTo("2026-03-02T13:00:00Z");
  await store.play("app_bills", { shopper: 1 });
  await store.days("2026-03-03");
  expect((await api.storeBilling.view(store)).rates).toMatchObject({ attempts: 1, failedCycles: 0 });
  await store.change(contract, "skip");
  expect((await store.atShopify()).store.contracts[0].skipped).toEqual([1]);
});
