import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { MERCHANT_STATUSES, merchantStatus } from "@/domain/merchants/merchant";
import { query } from "@/testing/database";
import { at, growth } from "@/testing/examples";
import { createWorld, ORDER_HEADER } from "@/testing/world";

test.each([
  "Acme",
  "acme.myshopify.com",
  "https://ACME.myshopify.com/admin/orders?x=1",
  "https://admin.shopify.com/store/acme/apps",
])("%s is the shop acme.myshopify.com, which can be added once", async (domain) => {
  const world = await createWorld();
  await world.merchant({ domain: "acme", name: "First" });
  await expect(world.merchant({ domain })).rejects.toThrow("This belongs to First already.");
});

test("another host is no shop", async () => {
  const world = await createWorld();
  await expect(world.merchant({ domain: "acme.myshopify.com.shop.example" })).rejects.toThrow(
    "myshopify.com domain",
  );
});

test("the list filters, sorts and pages on the server, and the export holds every page", async () => {
  const world = await createWorld();
  const details = { email: "", shopId: "", planId: "", startsOn: "2026-03-01", trialEndsOn: "" };
  for (let index = 10; index < 40; index++)
    await world.api.merchants.add({ ...details, name: `Planless ${index}`, domain: `p${index}` });
  const { planId } = await world.merchant({ name: "active" });
  await world.merchant({ name: "Trial", startsOn: "2026-03-30" });
  await world.merchant({ name: "Scheduled", startsOn: "2026-05-01" });
  const names = async (input) => (await world.api.merchants.list(input)).rows.map(({ name }) => name);

  expect((await names({})).slice(0, 2)).toEqual(["active", "Planless 10"]);
  expect(await world.api.merchants.list({ status: "no_plan", page: 2, desc: true })).toMatchObject({
    total: 30,
    rows: { length: 5, 4: { name: "Planless 10" } },
  });
  for (const name of ["active", "Trial", "Scheduled"])
    expect(await names({ status: name.toLowerCase() })).toEqual([name]);
  expect(await names({ planId })).toEqual(["active"]);
  expect(
    (await world.download("merchants.csv", { status: "no_plan" })).toString().trim().split("\r\n"),
  ).toHaveLength(31);
});

test("search finds by name, domain, e-mail and Shopify id, and takes % and quotes as text", async () => {
  const world = await createWorld();
  const shop = await world.merchant({
    name: "100% O'Wool",
    domain: "sheep",
    email: "Bills@Flock.example",
    shopId: "gid://shopify/Shop/820982911946154508",
  });
  await world.merchant({ name: "Other", shopId: "820982911946154509" });
  await shop.import([ORDER_HEADER, "555,a,2026-03-10,1"]);

  for (const q of [
    "o'wool",
    "%",
    "https://sheep.myshopify.com/admin",
    "bills@flock",
    "820982911946154508",
    "gid://shopify/Shop/820982911946154508",
  ]) {
    expect(
      (await world.api.search.all({ q })).merchants.map(({ id }) => id),
      q,
    ).toEqual([shop.merchantId]);
  }
  expect((await world.api.search.all({ q: "_" })).merchants).toEqual([]);
  expect((await world.api.search.all({ q: "gid://shopify/Order/555" })).orders).toMatchObject([
    { label: "555", merchantName: "100% O'Wool" },
  ]);
});

test("the history says who changed what and why, and a note sent twice is kept once", async () => {
  const world = await createWorld();
  const { merchantId, planId } = await world.merchant();
  const support = world.as("support");
  const terms = { ...growth, successFee: { rate: "2.50", firstOrders: 3 } };
  await support.merchants.recordTerms({
    merchantId,
    planId,
    terms,
    startsOn: "2026-04-01",
    trialEndsOn: "",
    reason: "Matched an offer",
  });
  const note = { merchantId, id: randomUUID(), body: "Called about <b>fees</b>" };
  await Promise.all([support.history.addNote(note), support.history.addNote(note)]);

  const { rows } = await world.as("viewer").history.list({ merchantId });
  expect(rows.map(({ kind }) => kind)).toEqual([
    "note.added",
    "terms.agreed",
    "terms.agreed",
    "merchant.added",
  ]);
  expect(rows[0].note).toBe(note.body);
  expect(rows[1]).toMatchObject({
    actorName: "Test support",
    source: "dashboard",
    reason: "Matched an offer",
  });
  expect(rows[1].after).toEqual({ Plan: "Growth 1 (custom)", "Success fee": "2.5% of the first 3 orders" });
  expect((await world.api.history.list({ merchantId, q: "called ABOUT" })).total).toBe(1);
});

test("a change whose audit entry fails is not made", async () => {
  const world = await createWorld();
  const { merchantId } = await world.merchant({ name: "Before" });
  await query(
    world.databaseUrl,
    `ALTER TABLE "LedgerEntry" ADD CONSTRAINT fault CHECK (kind <> 'merchant.edited')`,
  );
  await expect(
    world.api.merchants.update({ merchantId, name: "After", email: "", shopId: "" }),
  ).rejects.toThrow("fault");
  expect((await world.api.merchants.get({ merchantId })).name).toBe("Before");
});

test.each([
  'UPDATE "LedgerEntry" SET summary = kind',
  'DELETE FROM "LedgerEntry"',
  'TRUNCATE "Merchant" CASCADE',
])("the database refuses %s", async (sql) => {
  const world = await createWorld();
  await world.merchant();
  await expect(query(world.databaseUrl, sql)).rejects.toThrow("LedgerEntry is append-only");
});

test.each([
  [{ startsOn: "2026-02-01" }, "Billing starts on 1 Mar 2026."],
  [{ reason: "" }, "Say why the terms change."],
  [{ terms: undefined }, "terms on that day already"],
])("new terms with %o are refused", async (change, message) => {
  const world = await createWorld();
  const { merchantId, planId } = await world.merchant();
  const input = {
    merchantId,
    planId,
    terms: { ...growth, baseFee: "1" },
    startsOn: "2026-04-01",
    trialEndsOn: "",
    reason: "Why",
    ...change,
  };
  await expect(world.api.merchants.recordTerms(input)).rejects.toThrow(message);
});

test("moving the start of billing back brings the first terms with it", async () => {
  const world = await createWorld();
  const shop = await world.merchant();
  await shop.import([ORDER_HEADER, "1,a,2026-02-10,100"]);
  await world.api.merchants.correctBillingDates({
    merchantId: shop.merchantId,
    startsOn: "2026-02-01",
    trialEndsOn: "2026-02-01",
    reason: "Typo",
  });
  expect(await shop.preview({ period: 0 })).toMatchObject({
    period: { start: at("2026-02-01") },
    byReason: { charged: 1 },
  });
});

test("a merchant leaves an annual plan only when the paid year ends", async () => {
  const world = await createWorld();
  const { merchantId, planId } = await world.merchant({ terms: { interval: "annual", cap: null } });
  const leave = (startsOn) =>
    world.api.merchants.recordTerms({
      merchantId,
      planId,
      terms: growth,
      startsOn,
      trialEndsOn: "",
      reason: "Asked",
    });
  await expect(leave("2026-04-15")).rejects.toThrow("has paid up to 8 Mar 2027");
  await expect(leave("2027-03-08")).resolves.toBeUndefined();
});

test("the list's filter and a merchant's own page agree on every status", async () => {
  const world = await createWorld();
  const [past, future] = [at("2026-03-01"), at("2026-05-01")];
  const billed = (billingStartsAt) => ({ billingStartsAt, anchors: billingStartsAt ? [past] : [] });
  const data = [null, "frozen", "uninstalled"].flatMap((block) =>
    [null, past, future].flatMap((start) =>
      [null, past, future].flatMap((trialEndsAt) =>
        [null, past, future].map((billingEndsAt) => ({
          block,
          ...billed(start),
          trialEndsAt,
          billingEndsAt,
          domain: randomUUID(),
          name: "",
          createdAt: past,
        })),
      ),
    ),
  );
  await world.db.merchant.createMany({ data });
  for (const status of MERCHANT_STATUSES) {
    const expected = data.filter((merchant) => merchantStatus(merchant, world.clock.now()) === status);
    expect([status, (await world.api.merchants.list({ status })).total]).toEqual([status, expected.length]);
  }
});
