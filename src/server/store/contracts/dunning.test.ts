import { expect, test } from "vitest";
import { at } from "@/testing/examples";
import { subscribedStore } from "@/testing/subscribed-store";
import { billContractJob } from "./bill-contract";

test("a declined card is retried on schedule, and a success ends that, tags the order and counts it", async () => {
  const { api, store } = await subscribedStore();
  const { id } = await store.contract();
  await store.card("declined");
  await store.days("2026-03-02", "2026-03-03", "2026-03-05");
  expect(await api.contracts.get({ id })).toMatchObject({
    retryAt: at("2026-03-06T13:00:00Z"),
    nextCycle: 1,
  });
  await store.card("good");
  await store.days("2026-03-06", "2026-03-11");

  expect(await store.attempts()).toEqual([
    "03-02 cycle 1 Failed",
    "03-03 cycle 1 Failed",
    "03-06 cycle 1 Success",
  ]);
  expect(await api.contracts.get({ id })).toMatchObject({
    retryAt: null,
    cyclesBilled: 1,
    nextBillingAt: at("2026-04-02T12:00:00Z"),
  });
  expect((await store.atShopify()).orders).toMatchObject([{ tags: ["subscription", "recurring-order"] }]);
  expect(await store.orders()).toMatchObject([{ status: "paid", subtotal: 2500n }]);
  expect(store.letters()).toEqual(Array(2).fill(expect.stringMatching(/^shopper-1@.* was declined$/)));
  expect((await api.storeBilling.view(store)).rates).toMatchObject({
    attempts: 3,
    succeeded: 1,
    failedCycles: 1,
    recovered: 1,
  });
});

test.each([
  ["a declined card", "declined", {}, 2, "cancelled", /^shopper-1@.*declined$/],
  ["a declined card within the least cycles", "declined", { minCycles: 3 }, 2, "paused", /declined$/],
  ["a stolen card", "stolen", {}, 1, "cancelled", /could not be made$/],
  ["an empty shelf", null, {}, 2, "paused", /^owner@store.example: .*out of stock$/],
])("%s ends dunning its own way", async (_, card, more, tries, status, letter) => {
  const { api, store } = await subscribedStore({ retryDays: [2], lastResort: "cancel" });
  const { id } = await store.contract(more);
  await (card ? store.card(card) : store.play("set_store", { isOutOfStock: true }));
  await store.days("2026-03-02", "2026-03-04", "2026-04-03");
  expect([(await store.attempts()).length, (await api.contracts.get({ id })).status]).toEqual([
    tries,
    status,
  ]);
  expect(store.letters()).toEqual([
    ...Array(tries).fill(expect.stringMatching(letter)),
    expect.stringContaining(`is ${status}`),
  ]);
});

test("a challenged payment sends its link, and is waited for instead of tried again", async () => {
  const { api, store, mails } = await subscribedStore();
  await store.contract();
  await store.card("challenged");
  await store.days("2026-03-02", "2026-03-04");
  expect(mails).toEqual([[expect.anything(), expect.stringContaining("https://bank.example/confirm/")]]);
  expect(JSON.stringify(await api.deliveries.list({}))).not.toContain("bank.example");
  await expect(api.storeBilling.save({ merchantId: store.merchantId, biller: "app" })).rejects.toThrow(
    "still open",
  );
  await store.play("authenticate", { shopper: 1 });
  await store.days("2026-03-10");
  expect(await store.attempts()).toEqual(["03-02 cycle 1 Success"]);
});

test.each(["lost_reply", "lost_request", "internal_error"])(
  "with a %s and no webhooks, a cycle is charged once",
  async (kind) => {
    const { api, store } = await subscribedStore();
    const { id } = await store.contract();
    await store.play("set", { webhookMode: "missing" });
    await store.play("fault", { kind, on: "subscriptionBillingAttemptCreate" });
    await store.days("2026-03-02", "2026-03-03", "2026-03-04");
    expect([await store.attempts(), (await api.contracts.get({ id })).cyclesBilled]).toEqual([
      [expect.stringContaining("cycle 1 Success")],
      1,
    ]);
  },
);

test("two workers that follow a contract at once charge it once", async () => {
  const { world, store } = await subscribedStore();
  const { id } = await store.contract();
  world.advanceTo("2026-03-02T13:00:00Z");
  await Promise.all([1, 2, 3].map(() => billContractJob.execute(world.services, { input: { id } }, 1)));
  await store.days("2026-03-02");
  expect(await store.attempts()).toEqual(["03-02 cycle 1 Success"]);
});

test("by default the app bills, and taking over charges nothing that fell due before", async () => {
  const { api, store } = await subscribedStore({ biller: undefined });
  await store.contract();
  await store.days("2026-03-03");
  await api.storeBilling.save({ merchantId: store.merchantId, biller: "tallyhouse" });
  await store.days("2026-03-04", "2026-04-02");
  expect(await store.attempts()).toEqual(["04-02 cycle 2 Success"]);
});

test("a cycle that the app has tried is left to it, and the inbox says that both are billing", async () => {
  const { world, api, store } = await subscribedStore();
  await store.contract();
  await store.card("declined");
  world.advanceTo("2026-03-02T12:30:00Z");
  await store.play("app_bills", { shopper: 1 });
  await store.days("2026-03-02", "2026-03-08");
  expect([await store.attempts(), store.letters()]).toEqual([["03-02 cycle 1 Failed"], []]);
  expect(await api.home.inbox()).toContainEqual(
    expect.objectContaining({
      kind: "store_billing",
      detail: expect.stringContaining("The app billed cycle 1"),
    }),
  );
});

test("after months without a worker, only the latest cycle is charged", async () => {
  const { store } = await subscribedStore();
  await store.contract();
  await store.days("2026-06-10");
  expect(await store.attempts()).toEqual(["06-10 cycle 4 Success"]);
});

test("a lost attempt is not sent again once the app has billed its cycle", async () => {
  const { world, store } = await subscribedStore();
  await store.contract();
  await store.play("set", { webhookMode: "missing" });
  await store.play("fault", { kind: "lost_request", on: "subscriptionBillingAttemptCreate" });
  await store.days("2026-03-02");
  const lost = await world.db.operation.findFirst({ where: { kind: "contract.billing" } });
  await expect(
    world.api.operations.settle({ id: lost.id, happened: true, reason: "A guess" }),
  ).rejects.toThrow("Check it again");
  await store.play("app_bills", { shopper: 1 });
  await store.days("2026-03-03");
  expect(await store.attempts()).toEqual(["03-02 cycle 1 Success"]);
});

test("a cycle that was paid twice is reported, whoever bills", async () => {
  const { world, api, store } = await subscribedStore({ biller: "app" });
  await store.contract();
  world.advanceTo("2026-03-02T13:00:00Z");
  for (const shopper of [1, 1]) await store.play("app_bills", { shopper });
  await store.days("2026-03-02");
  expect(await api.home.inbox()).toContainEqual(
    expect.objectContaining({ detail: expect.stringContaining("was paid twice") }),
  );
});

test("nothing is billed while a cancellation may not have reached Shopify", async () => {
  const { api, store } = await subscribedStore();
  const contract = await store.contract();
  await store.play("fault", { kind: "lost_request", on: "subscriptionContractCancel" });
  await expect(store.change(contract, "cancel")).rejects.toThrow();
  await store.days("2026-03-02", "2026-03-04");
  expect(await store.attempts()).toEqual([]);
  expect(await api.home.inbox()).toContainEqual(
    expect.objectContaining({ detail: expect.stringContaining("held up") }),
  );
});

test("a skip does not lift the hold of a cancellation that may not have reached Shopify", async () => {
  const { store } = await subscribedStore();
  const contract = await store.contract();
  await store.play("fault", { kind: "lost_request", on: "subscriptionContractCancel" });
  await expect(store.change(contract, "cancel")).rejects.toThrow("may or may not");
  await store.change(contract, "skip");
  await store.days("2026-03-02", "2026-04-03");
  expect(await store.attempts()).toEqual([]);
});

test("the end of dunning outlasts an outage, and is told only once it has happened", async () => {
  const { api, store } = await subscribedStore({ retryDays: [], lastResort: "cancel" });
  const { id } = await store.contract();
  await store.card("declined");
  await store.play("fault", { kind: "unavailable", on: "subscriptionContractCancel" });
  await store.days("2026-03-02");
  expect(store.letters()).toHaveLength(1);
  await store.days("2026-03-03", "2026-03-04");
  expect([(await api.contracts.get({ id })).status, store.letters().slice(1)]).toEqual([
    "cancelled",
    [expect.stringContaining("is cancelled")],
  ]);
});

test("an empty shelf uses up none of the shopper's tries, and a week that passed meanwhile is not billed on top", async () => {
  const { store } = await subscribedStore({ retryDays: [4], lastResort: "cancel" });
  await store.contract({ billing: { interval: "week", count: 1 } });
  await store.play("set_store", { isOutOfStock: true });
  await store.days("2026-03-02");
  await store.play("set_store", { isOutOfStock: false });
  await store.card("declined");
  await store.days("2026-03-06");
  await store.card("good");
  await store.days("2026-03-10", "2026-03-11", "2026-03-16");
  expect(await store.attempts()).toEqual([
    "03-02 cycle 1 Failed",
    "03-06 cycle 1 Failed",
    "03-10 cycle 1 Success",
    "03-16 cycle 3 Success",
  ]);
});

test("an attempt that the bank leaves open for a day reaches the inbox", async () => {
  const { api, store } = await subscribedStore();
  await store.contract();
  await store.play("set_store", { isBankSlow: true });
  await store.days("2026-03-02", "2026-03-04");
  expect(await api.home.inbox()).toContainEqual(
    expect.objectContaining({ detail: expect.stringContaining("held up") }),
  );
});
