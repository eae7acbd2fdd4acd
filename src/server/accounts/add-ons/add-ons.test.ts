import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { deliverJob } from "@/server/accounts/deliveries/deliver";
import { entitlementSweepJob } from "@/server/accounts/entitlements/jobs";
import { anAddOn, bundled, define, PACK, singles, TRIO } from "@/testing/add-ons";
import { refusal, withCredits } from "@/testing/credited-shop";
import { usd } from "@/testing/examples";
import { listen } from "@/testing/listen";
import { createShopifyWorld, metered } from "@/testing/shopify-world";

async function selling(addOns = TRIO, bundles = [PACK]) {
  const world = await createShopifyWorld();
  await define(world, addOns, bundles);
  return { world, shop: withCredits(world, await world.install()) };
}

const statuses = async (shop) => (await shop.state()).addOns.map(({ addOn, status }) => `${addOn} ${status}`);
const sweep = (world, day) =>
  world.passTo(day).then(() => entitlementSweepJob.execute(world.services, {}, 1));

async function appThatAnswers(world, answer) {
  const granted = [];
  const url = await listen(async (request) => {
    const { entitlement } = await request.json();
    if (entitlement) granted.push(entitlement.addOn);
    return entitlement ? answer(entitlement) : new Response();
  });
  world.config.appWebhook = { url, secret: "made up" };
  return granted;
}

test("a cycle is refused with its path, as is whatever nobody could have", async () => {
  const { world } = await selling([
    anAddOn("c", "1"),
    anAddOn("b", "1", { requires: ["c"] }),
    anAddOn("a", "1", { requires: ["b"] }),
  ]);
  const edit = (more, version = 1) => world.api.addOns.save({ addOn: anAddOn("c", "1", more), version });
  await expect(edit({ requires: ["a"] })).rejects.toThrow("This makes a cycle: C → A → B → C.");
  await expect(edit({ requires: ["c"] })).rejects.toThrow("C → C");
  await expect(edit({ excludes: ["a"] })).rejects.toThrow(
    "Nobody could have A: it needs A and C, which exclude each other.",
  );
  await expect(edit({ currency: "EUR" })).rejects.toThrow("PACK is in USD");
  await expect(edit({ requires: ["z"] })).rejects.toThrow("There is no add-on z.");
  await expect(edit({}, 0)).rejects.toThrow("C has this handle.");
  await edit({ price: "2" });
  await expect(edit({ price: "3" })).rejects.toThrow("Someone else has edited this");
});

test("a bundle is charged with the base fee, invoiced by line, and credited by line under one ceiling", async () => {
  const { world, shop } = await selling();
  await shop.subscribe({ name: "Growth", extras: bundled("pack") });
  await world.api.addOns.save({ addOn: anAddOn("a", "500"), version: 1 });
  await world.billTo("2026-03-31");
  expect(await shop.bill()).toEqual(["158", "158"]);
  await shop.approveInvoice();
  const invoice = await shop.invoice();
  expect(invoice.lines.map(({ title, amount }) => `${title} ${amount}`)).toEqual([
    "Base fee, Growth 118.00",
    "Add-on, A (PACK) 99.00",
    "Add-on, B (PACK) 66.00",
    "Add-on, C (PACK) 33.00",
  ]);

  const { id: chargeId, shares } = await shop.charge();
  expect(shares.map(({ amount }) => toDecimal(amount))).toEqual(["59.00", "49.50", "33.00", "16.50"]);
  const share = "C (PACK)";
  expect(await refusal(shop.ask({ chargeId, share, amount: "16.51" }))).toEqual({
    amount: "Only 16.50 USD is left to give back.",
  });
  expect((await shop.ask({ chargeId, share, amount: "10" })).subject).toContain("C (PACK) in Base fee");
  const source = { kind: "line", invoiceId: invoice.id, line: 3 };
  expect((await shop.claim(source)).part.left).toEqual(usd("23"));
  expect(await refusal(shop.ask({ chargeId, source, amount: "7", knowingly: true }))).toEqual({
    amount: "Only 6.50 USD is left to give back.",
  });
});

test("a change halfway is estimated for each line, and adds up to what Shopify charges", async () => {
  const { world, shop } = await selling();
  await shop.subscribe({ extras: singles("b", "c") });
  await world.passTo("2026-03-16");
  const { changeByLine } = await shop.review({ extras: singles("a", "b") });
  expect(changeByLine.map(({ name, amount }) => `${name} ${toDecimal(amount)}`)).toEqual([
    "C -10.00",
    "A 30.00",
  ]);
  await shop.subscribe({ extras: singles("a", "b") });
  expect(await shop.bill()).toEqual(["119", "20"]);
  expect((await shop.charge()).shares).toMatchObject([{ name: "A", amount: usd("20") }]);
});

test("the app is asked once for each add-on, and its answer makes it active or failed", async () => {
  const { world, shop } = await selling();
  let isBroken = true;
  const granted = await appThatAnswers(world, ({ addOn }) =>
    addOn === "b" && isBroken ? new Response("No such\nworkspace", { status: 422 }) : new Response(),
  );
  await shop.play("set", { webhookMode: "repeated" });
  await shop.offer({ extras: singles("a", "b") });
  expect(await statuses(shop)).toEqual([]);
  await shop.play("approve");
  await shop.sync();
  expect(await shop.state()).toMatchObject({
    addOns: [{ status: "pending" }, { status: "pending" }],
    entitlements: { features: [] },
  });

  await world.settle();
  expect(await statuses(shop)).toEqual(["a active", "b failed"]);
  expect(await world.api.home.inbox()).toContainEqual(
    expect.objectContaining({ detail: "B. Answered with status 422. No such workspace" }),
  );
  isBroken = false;
  await world.api.addOns.retry((await shop.state()).addOns[1]);
  await world.passTo("2026-03-02");
  expect(JSON.parse((await shop.atShopify()).metafields["tallyhouse.plan"]).features).toEqual(["a", "b"]);

  await shop.subscribe({ terms: { baseFee: "99" }, extras: singles("a", "c") });
  expect(await statuses(shop)).toEqual(["a active", "c active"]);
  expect(granted).toEqual(["a", "b", "b", "c"]);
});

test("an app that never answers leaves the add-on failed", async () => {
  const { world, shop } = await selling();
  await appThatAnswers(world, () => new Response(null, { status: 500 }));
  await expect(shop.subscribe({ extras: singles("a") })).rejects.toThrow("status 500");
  const [{ id, status }] = (await shop.state()).addOns;
  await deliverJob.execute(world.services, { input: { id } }, 12);
  expect([status, ...(await statuses(shop))]).toEqual(["pending", "a failed"]);
});

test("the last one goes to one of four at once, and comes back when the offer lapses or the plan ends", async () => {
  const { world, shop } = await selling([anAddOn("a", "10", { stock: 1 })], []);
  const shops = [shop, await world.install(), await world.install(), await world.install()];
  const offer = (each, more) => each.offer({ extras: singles("a"), ...more });
  const outcomes = await Promise.allSettled(shops.map((each) => offer(each)));
  expect(outcomes.map(({ reason }) => reason?.message).sort()).toEqual([
    ...Array(3).fill("A is sold out."),
    undefined,
  ]);
  await expect(
    world.api.addOns.save({ addOn: anAddOn("a", "10", { stock: 0 }), version: 1 }),
  ).rejects.toThrow("1 are granted or reserved");

  const [second, third] = shops.filter((_, index) => outcomes[index].reason);
  await world.passTo("2026-03-04");
  await offer(second);
  await second.approve();
  await offer(second, { terms: { baseFee: "99" } });
  await second.approve();
  await expect(offer(third)).rejects.toThrow("sold out");
  await second.cancel();
  await offer(third);
  expect((await world.api.addOns.catalog()).addOns).toMatchObject([{ taken: 1, granted: 0, available: 0 }]);
});

test("an offer that may have been approved holds its stock while Shopify cannot be read", async () => {
  const { world, shop } = await selling([anAddOn("a", "10", { stock: 1 })], []);
  const other = await world.install();
  await shop.offer({ extras: singles("a") });
  await shop.play("set", { webhookMode: "missing" });
  await shop.play("approve");
  await shop.play("fault", { kind: "unavailable", times: 1000 });
  await world.passTo("2026-03-05");
  await expect(other.offer({ extras: singles("a") })).rejects.toThrow("sold out");
});

test("what is paid once is billed once, outlives the plan, and raises the allowance until it expires", async () => {
  const pack = anAddOn("u", "30", {
    licence: "usage",
    expiresAfterDays: 40,
    features: [],
    limits: [{ name: "generations", units: 500 }],
  });
  const { world, shop } = await selling(
    [pack, anAddOn("p", "100", { licence: "perpetual", limits: [{ name: "seats", units: 2 }] })],
    [],
  );
  await expect(shop.offer({ terms: { cap: null, successFee: null }, extras: singles("p") })).rejects.toThrow(
    "only under a cap",
  );
  await shop.subscribe({ terms: metered(), extras: singles("p", "u") });
  world.advanceTo("2026-03-20");
  await shop.subscribe({ name: "Other", terms: { ...metered(), baseFee: "89" } });
  expect((await shop.state()).entitlements).toEqual({
    features: ["p"],
    limits: { generations: 1500, seats: 2 },
  });
  expect(await shop.gate("k", 1510)).toMatchObject({ limit: 1500, overage: 10 });
  await world.billTo("2026-03-31");
  expect((await shop.invoices()).map(({ amount }) => amount)).toEqual([13_000n, 100n]);

  await sweep(world, "2026-04-30");
  expect(await statuses(shop)).toEqual(["p active"]);
  expect((await shop.state()).entitlements.limits.generations).toBe(1000);
  await shop.cancel();
  expect((await shop.state()).entitlements).toEqual({ features: ["p"], limits: { seats: 2 } });
});

test("the app resolves a selection and asks for it, and a later change of plan keeps it", async () => {
  const { world, shop } = await selling();
  await Promise.all([world.plan("Growth"), world.plan("Scale", { baseFee: "249" })]);
  const { fingerprint, ...answer } = await world.app("POST", "bundles/resolve", {
    bundles: [{ bundle: "pack" }],
    plan: "Growth",
  });
  expect(answer).toMatchObject({ valid: true, price: { recurring: "99.00", once: "0.00" } });
  expect((await world.app("POST", "bundles/resolve", { bundle: "pack" })).http).toBe(400);
  const extras = { bundles: [{ bundle: "pack" }], fingerprint };
  expect((await shop.request({ plan: "Growth", extras: { ...extras, fingerprint: "older" } })).http).toBe(
    409,
  );

  const [first, again] = [
    await shop.request({ plan: "Growth", extras }),
    await shop.request({ plan: "Growth", extras }),
  ];
  expect(again.confirmationUrl).toBe(first.confirmationUrl);
  await shop.approve();
  expect((await shop.request({ plan: "Growth" })).status).toBe("already_active");
  await shop.request({ plan: "Scale" });
  await shop.approve();
  expect((await shop.state()).plan).toMatchObject({ name: "Scale", baseFee: "348.00" });
});

test("nothing of a test subscription is billed, or outlives it", async () => {
  const { shop } = await selling([anAddOn("p", "100", { licence: "perpetual" })], []);
  await shop.subscribe({ test: true, extras: singles("p") });
  expect(await statuses(shop)).toEqual(["p active"]);
  await shop.subscribe({ name: "Real" });
  expect([await statuses(shop), await shop.owed()]).toEqual([[], []]);
});
