import { expect, test } from "vitest";
import { money } from "@/domain/money";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import { adminFor } from "@/server/gateway/clients/admin-client";
import { markAsPaid } from "@/shopify/admin/order-payments";
import { at } from "@/testing/examples";
import { TRY_FIRST } from "@/testing/store-examples";
import { subscribedStore } from "@/testing/subscribed-store";

const PRE_ORDER = {
  ...TRY_FIRST,
  name: "Early bird",
  category: "pre_order",
  pricing: { type: "percentage", value: "20" },
  delivery: { trigger: "exact_time", on: "2026-04-15" },
  reserve: "on_fulfillment",
  checkout: { type: "percentage", value: "10" },
  balance: { trigger: "exact_time", on: "2026-04-10" },
};

async function ordered(plans, settings?) {
  const { world, api, store } = await subscribedStore(settings);
  const { merchantId } = store;
  for (const plan of plans) await api.preOrders.createPlan({ merchantId, key: plan.name, plan });
  const planIds = (await api.preOrders.plans({ merchantId })).map(({ shopifyId }) => shopifyId);
  await store.play("pre_order", { shopper: 1, price: "100", planIds });
  await store.days("2026-03-01");
  return {
    world,
    api,
    store,
    balance: async () => (await api.preOrders.balances({ merchantId })).rows[0],
    payments: async () =>
      (await store.atShopify()).orders[0].deferral.payments.map(
        ({ amount, status }) => `${Number(amount)} ${status}`,
      ),
  };
}

test.each([
  ["20% off with a 10% deposit", [PRE_ORDER], 72, "2026-04-10T12:00:00Z"],
  ["nothing down, and all due after 14 days", [TRY_FIRST], 100, "2026-03-15T00:00:00Z"],
  ["both in one order, which is due on the earlier day", [PRE_ORDER, TRY_FIRST], 172, "2026-03-15T00:00:00Z"],
])("%s: the rest is collected when due, once", async (_, plans, rest, due) => {
  const { store, balance, payments } = await ordered(plans);
  expect(await balance()).toMatchObject({
    status: "scheduled",
    amount: BigInt(rest * 100),
    payableAt: at(due),
  });
  await store.days(new Date(Date.parse(due) - 1000).toISOString());
  expect(await payments()).toEqual([]);
  await store.play("fault", { kind: "lost_reply", on: "orderCreateMandatePayment" });
  await store.days(due, "2026-04-20", "2026-04-21");
  expect([await payments(), (await balance()).status]).toEqual([[`${rest} PURCHASED`], "collected"]);
});

test("a declined balance tells the shopper and waits for a person, whose second click charges nothing", async () => {
  const { api, store, balance, payments } = await ordered([TRY_FIRST]);
  await store.card("declined");
  await store.days("2026-03-15", "2026-03-16", "2026-03-20");
  const failed = await balance();
  expect([failed.status, store.letters()]).toEqual([
    "failed",
    [expect.stringContaining("could not be collected")],
  ]);
  expect(await api.home.inbox()).toContainEqual(expect.objectContaining({ kind: "store_balance" }));
  await store.card("good");
  await Promise.all([api.preOrders.collect(failed), api.preOrders.collect(failed)]);
  await store.days("2026-03-21");
  expect([await payments(), (await balance()).status]).toEqual([["100 ERROR", "100 PURCHASED"], "collected"]);
});

test("a failed balance that is set aside leaves the inbox, until another try fails", async () => {
  const { api, store, balance } = await ordered([TRY_FIRST]);
  const setAside = async () =>
    api.preOrders.setAside({ ...(await balance()), reason: "They ring the shopper" });
  const inInbox = async () => (await api.home.inbox()).filter(({ kind }) => kind === "store_balance").length;
  await expect(setAside()).rejects.toThrow("Only a failed balance");
  await store.card("declined");
  await store.days("2026-03-15", "2026-03-16");
  await setAside();
  await store.days("2026-03-18");
  expect([await inInbox(), await balance()]).toMatchObject([0, { status: "failed", amount: 10_000n }]);
  await api.preOrders.collect(await balance());
  await store.days("2026-03-19", "2026-03-20");
  expect(await inInbox()).toBe(1);
});

test("with no saved payment method a balance fails, and a person who tries again is told why", async () => {
  const { api, store, balance, payments } = await ordered([TRY_FIRST]);
  await store.card("none");
  await store.days("2026-03-15");
  const problem = "The order has no saved payment method.";
  expect(await balance()).toMatchObject({ status: "failed", problem });
  await expect(api.preOrders.collect(await balance())).rejects.toThrow(problem);
  expect(await payments()).toEqual([]);
});

test("billing does not go back to the app while a late try at a balance is with the bank", async () => {
  const { api, store, balance } = await ordered([TRY_FIRST]);
  await store.card("declined");
  await store.days("2026-03-15", "2026-03-16", "2026-03-30");
  await store.play("set_store", { isBankSlow: true });
  await api.preOrders.collect(await balance());
  await store.days("2026-03-30");
  await expect(api.storeBilling.save({ merchantId: store.merchantId, biller: "app" })).rejects.toThrow(
    "1 payment is still open",
  );
});

test("a balance that Shopify refused to take, and that was then paid another way, is never called collected", async () => {
  const { world, api, store, balance } = await ordered([TRY_FIRST]);
  await store.play("fault", { kind: "refused", on: "orderCreateMandatePayment" });
  await store.days("2026-03-15");
  const { orderId } = await balance();
  await markAsPaid(await adminFor(world.services, store.merchantId), orderId, money(10_000n, "USD"), false);
  await store.days("2026-03-16");
  const [{ id }] = (await api.operations.list({})).rows;
  await api.operations.settle({ id, happened: false, reason: "Paid by hand" });
  await store.days("2026-03-17");
  expect((await balance()).status).toBe("paid_elsewhere");
});

test("while the app bills, no balance is collected", async () => {
  const { api, store, balance, payments } = await ordered([TRY_FIRST], { biller: "app" });
  await store.days("2026-03-16");
  await expect(api.preOrders.collect(await balance())).rejects.toThrow("The app does");
  expect(await payments()).toEqual([]);
});

test("a plan is made once through a lost reply, and listed with its policies", async () => {
  const { api, store } = await subscribedStore();
  const request = { merchantId: store.merchantId, key: "once", plan: PRE_ORDER };
  await store.play("fault", { kind: "lost_reply", on: "sellingPlanGroupCreate" });
  await api.preOrders.createPlan(request);
  await api.preOrders.createPlan(request);
  expect((await api.preOrders.plans(store)).map(({ facts }) => facts)).toEqual([
    {
      Price: "20% off",
      "At checkout": "10%",
      Balance: "10 Apr 2026",
      Delivery: "15 Apr 2026",
      "Stock is taken": "When it is fulfilled",
    },
  ]);
});

test.each([
  [{ checkout: { type: "percentage", value: "100" } }, "balance.trigger"],
  [{ checkout: { type: "percentage", value: "101" } }, "checkout.value"],
  [{ balance: { trigger: "no_remaining_balance" } }, "balance.trigger"],
  [{ balance: { trigger: "exact_time" } }, "balance.on"],
  [{ balance: { trigger: "exact_time", on: "2026-04-10", days: 3 } }, "balance.days"],
  [{ delivery: { trigger: "asap", on: "2026-04-10" } }, "delivery.on"],
  [{ pricing: { type: "percentage", value: "120" } }, "pricing.value"],
])("Shopify forbids %j", (more, path) => {
  expect(
    sellingPlanSchema.safeParse({ ...PRE_ORDER, ...more }).error.issues.map((issue) => issue.path.join(".")),
  ).toEqual([path]);
});

test.each([
  ["2026-03-15", "collected"],
  ["2026-03-14", "scheduled"],
])("an order that Shopify has stopped showing, last followed on %s, ends as %s", async (day, status) => {
  const { store, balance } = await ordered([TRY_FIRST]);
  await store.play("set_store", { isBankSlow: true });
  await store.days(day);
  await store.play("set_store", { isBankSlow: false });
  await store.days("2026-05-15", "2026-05-16");
  expect(await balance()).toMatchObject({
    status,
    problem: status === "scheduled" ? expect.stringContaining("read_all_orders") : null,
  });
  await store.play("set", { readsAllOrders: true });
  await store.days("2026-05-18");
  expect((await balance()).status).toBe("collected");
});

test.each([
  [{ balance: { trigger: "time_after_checkout", days: 90 } }, "read_all_orders"],
  [{ checkout: { type: "price", value: "10.005" } }, "decimal"],
])("a plan with %j is refused", async (more, message) => {
  const { api, store } = await subscribedStore();
  await expect(
    api.preOrders.createPlan({ merchantId: store.merchantId, key: "k", plan: { ...TRY_FIRST, ...more } }),
  ).rejects.toThrow(message);
});

test("an erased shopper is not e-mailed about their balance", async () => {
  const { world, store, balance } = await ordered([TRY_FIRST]);
  await store.card("declined");
  await store.play("redact_customer", { shopper: 1 });
  await world.settle();
  await store.days("2026-03-15", "2026-03-16");
  expect([(await balance()).status, store.letters()]).toEqual(["failed", []]);
});

test("contracts that cannot be read keep no balance from being collected, and reach the inbox", async () => {
  const { api, store } = await subscribedStore();
  await store.play("set", { webhookMode: "missing" });
  await store.contract();
  await api.preOrders.createPlan({ merchantId: store.merchantId, key: "k", plan: TRY_FIRST });
  await store.play("pre_order", { shopper: 2, price: "100" });
  await store.play("fault", { kind: "access_denied", on: "query Cycles", times: 1000 });
  await store.days("2026-03-16", "2026-03-17");
  expect((await api.preOrders.balances(store)).rows).toMatchObject([{ status: "collected" }]);
  expect(
    (await api.home.inbox()).filter(({ kind }) => kind === "store_billing").map(({ detail }) => detail),
  ).toEqual([expect.stringContaining("held up"), expect.stringContaining("cannot be read")]);
});
