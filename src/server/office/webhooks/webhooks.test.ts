import { describe, expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { at } from "@/testing/examples";
import { createShopifyWorld } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";
import { processWebhookJob } from "./process-webhook";

const ORDER_ID = "820982911946154508";
const set = (amount, buyers = "999.00") => ({
  shop_money: { amount, currency_code: "USD" },
  presentment_money: { amount: buyers, currency_code: "EUR" },
});

/** Ids are written as bare numbers, as Shopify writes them. */
const json = (body) => JSON.stringify(body).replace(/"(\d{15,})"/g, "$1");

const order = (facts = {}) =>
  json({
    ...{
      id: ORDER_ID,
      name: "#1001",
      created_at: "2026-03-01T10:00:00-05:00",
      updated_at: "2026-03-01T10:00:00-05:00",
      financial_status: "paid",
    },
    ...{
      email: "Ash@Shop.example",
      customer: { id: "115310627314723954" },
      subtotal_price: "999.00",
      subtotal_price_set: set("200.00"),
      total_price_set: set("220.00"),
    },
    ...facts,
  });

const refund = (id, goods, paid, currency = "USD") => ({
  id,
  order_id: ORDER_ID,
  refund_line_items: goods ? [{ subtotal_set: set(goods), total_tax_set: set("0") }] : [],
  transactions: [{ kind: "refund", status: "success", amount: paid, currency }],
});

async function start() {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  const send = async (topic, body, headers?) => {
    await world.webhook(topic, shop.domain, body, headers);
    await world.runJobs();
  };
  const rows = async () =>
    (await shop.preview()).orders.rows.map(
      ({ externalId, reason, base }) => `${externalId} ${reason} ${toDecimal(base)}`,
    );
  return { world, shop, send, rows };
}

describe("receiving", () => {
  test("a wrong, missing or borrowed signature is refused, nothing is stored, and the settings page says so", async () => {
    const world = await createShopifyWorld();
    for (const signature of ["", "AAAA", `${"A".repeat(43)}=`]) {
      await expect(
        world.webhook("orders/create", "a.myshopify.com", order(), { "x-shopify-hmac-sha256": signature }),
      ).rejects.toMatchObject({ code: "unauthenticated" });
    }
    expect(await world.db.webhook.count()).toBe(0);
    expect(await world.api.settings.checkConnection()).toContainEqual({
      name: "Webhooks",
      result: "fix",
      detail: expect.stringContaining("SHOPIFY_CLIENT_SECRET"),
    });
  });

  test("a delivery is stored, sealed, before any job runs, and once however often it comes", async () => {
    const { world, shop } = await start();
    await Promise.all(
      [1, 2, 3].map(() =>
        world.webhook("orders/create", shop.domain, order(), { "x-shopify-webhook-id": "same" }),
      ),
    );
    const stored = await world.db.webhook.findMany({ where: { topic: "orders/create" } });
    expect(stored).toMatchObject([{ status: "pending" }]);
    expect(Buffer.from(stored[0].body).includes("Shop.example")).toBe(false);
    await world.runJobs();
    expect(await world.db.webhook.findFirst({ where: { webhookId: "same" } })).toMatchObject({
      status: "processed",
      body: null,
    });
  });

  test("one that keeps failing becomes a dead letter, and a replay finishes it", async () => {
    const { world, shop } = await start();
    await shop.offer({ name: "New" });
    await shop.play("approve");
    await shop.play("fault", { kind: "unavailable", times: 100 });
    await expect(world.settle()).rejects.toThrow("status 503");
    for (const { id } of await world.db.webhook.findMany({ where: { status: "pending" } }))
      await processWebhookJob.execute(world.services, { input: { id } }, 9);
    expect((await world.api.webhooks.list({})).rows).toMatchObject(
      [1, 2].map(() => ({ status: "dead", outcome: "Shopify answered with status 503.", canReplay: true })),
    );

    await shop.play("clear_faults");
    expect(await world.api.webhooks.replay({})).toEqual({ replayed: 2 });
    await world.runJobs();
    expect([(await shop.state()).plan.name, (await world.api.webhooks.list({})).total]).toEqual(["New", 0]);
  });

  test("an unreadable body is a dead letter at once, and says why", async () => {
    const { world, send } = await start();
    await send("orders/create", order({ total_price_set: null }));
    await send("orders/create", "{");
    expect((await world.api.webhooks.list({})).rows.map(({ outcome }) => outcome)).toEqual([
      "Missing or malformed: total_price_set.",
      "The body is not JSON.",
    ]);
  });

  test("one that comes before its shop is registered is replayed when it is", async () => {
    const world = await createShopifyWorld();
    await world.webhook("orders/create", "early.myshopify.com", order());
    await world.runJobs();
    await world.app("PUT", "merchants/early.myshopify.com", {});
    await world.runJobs();
    expect(await world.db.order.count()).toBe(1);
  });
});

describe("orders", () => {
  test("one paid order delivered five times under different ids counts once, with every digit, in the shop's money", async () => {
    const { world, shop, send, rows } = await start();
    for (const topic of ["create", "paid", "updated", "updated", "paid"])
      await send(`orders/${topic}`, order());
    await send(
      "orders/create",
      order({ id: "820982911946154509", name: "#1002", customer: null, email: "" }),
    );
    expect(await rows()).toEqual([
      `${ORDER_ID} not_referred 200.00`,
      "820982911946154509 unattributed 200.00",
    ]);
    expect([
      await world.db.orderCopy.count(),
      (await world.api.merchants.get({ merchantId: shop.merchantId })).orderCount,
    ]).toEqual([2, 2]);
  });

  test("an update that comes before the creation stands, and a file adds its referral to the same order", async () => {
    const { shop, send, rows } = await start();
    await send(
      "orders/updated",
      order({ updated_at: "2026-03-02T10:00:00Z", subtotal_price_set: set("180.00") }),
    );
    await send("orders/create", order({ financial_status: "pending" }));
    await shop.import(["Order name,Email,Date,Subtotal", "#1001,ash@shop.example,2026-03-01,200"]);
    expect(await rows()).toEqual([`${ORDER_ID} charged 180.00`]);
  });

  test.each([
    ["by its goods", refund("1", "40.00", "55.00"), "160.00"],
    ["in proportion, where it names none", refund("1", null, "55.00"), "150.00"],
    [
      "by its goods when the shopper was repaid in another currency",
      refund("1", "40.00", "9000", "JPY"),
      "160.00",
    ],
  ])(
    "a refund that names its order by number, even before the order, lowers the base once %s",
    async (_how, body, base) => {
      const { send, rows } = await start();
      await send("refunds/create", json(body));
      await send("orders/create", order());
      await send(
        "orders/updated",
        order({
          updated_at: "2026-03-03T00:00:00Z",
          financial_status: "partially_refunded",
          refunds: [body],
        }),
      );
      expect(await rows()).toEqual([`${ORDER_ID} not_referred ${base}`]);
    },
  );
});

describe("the shop", () => {
  test("takes its new name from Shopify, and an edit by staff stands until Shopify's changes", async () => {
    const { world, shop } = await start();
    await world.api.merchants.update({ merchantId: shop.merchantId, name: "Ours", email: "", shopId: "" });
    await shop.sync();
    expect((await shop.state()).name).toBe("Ours");
    await shop.play("set", { name: "Theirs" });
    await world.settle();
    expect((await shop.state()).name).toBe("Theirs");
  });

  test("loses its token on uninstall, and a late uninstall does not undo a reinstall", async () => {
    const { world, shop, send } = await start();
    await shop.play("uninstall");
    await world.settle();
    expect(await world.db.install.findFirst()).toMatchObject({ state: "uninstalled", token: null });
    await world.passTo("2026-03-02");
    await shop.reinstall();
    await shop.subscribe();
    await send("app/uninstalled", { id: 1 }, { "x-shopify-triggered-at": "2026-03-01T00:00:00Z" });
    world.advanceTo("2026-03-03");
    await send(
      "shop/redact",
      { shop_domain: shop.domain },
      { "x-shopify-triggered-at": "2026-03-03T00:00:00Z" },
    );
    expect([(await shop.state()).status, await shop.history("privacy")]).toEqual(["active", []]);
  });
});

describe("privacy", () => {
  const ash = (shop, more) =>
    json({
      shop_domain: shop.domain,
      customer: { id: "115310627314723954", email: "ash@shop.example" },
      ...more,
    });

  async function withOrders() {
    const started = await start();
    await started.send("orders/create", order());
    await started.shop.import([
      "Order name,Email,Date,Subtotal",
      "#1000,ash@shop.example,2026-03-01,100",
      "#1003,birch@shop.example,2026-03-02,50",
    ]);
    return started;
  }

  test("a data request reaches the inbox, and gives that shopper's orders and nobody else's", async () => {
    const { world, shop, send } = await withOrders();
    await send("customers/data_request", ash(shop, { orders_requested: [ORDER_ID] }));
    expect(await world.api.home.inbox()).toMatchObject([
      { kind: "data_request", detail: expect.stringContaining("31 Mar 2026") },
    ]);
    const [{ id }] = await world.api.privacy.openRequests({ merchantId: shop.merchantId });
    expect((await world.download("shopper-data.csv", { id })).toString().match(/#\d+/g)).toEqual([
      "#1000",
      "#1001",
    ]);
    await world.api.privacy.markAnswered({ id });
    expect([await world.api.home.inbox(), await world.db.privacyRequest.findFirst()]).toMatchObject([
      [],
      { customerId: null, customerEmail: null },
    ]);
  });

  test("a redaction leaves nothing that leads to the shopper, and changes no fee", async () => {
    const { world, shop, send } = await withOrders();
    await send("orders/create", order({ created_at: "never" }));
    const waiting = await shop.dryRun([
      "Order name,Email,Date,Subtotal",
      "#1009,ash@shop.example,2026-03-09,1",
    ]);
    const { totals } = await shop.preview();
    const { customerId, customerEmail } = (await shop.orders())[0];

    await send("customers/redact", ash(shop, { orders_to_redact: [ORDER_ID] }));
    const where = { OR: [{ customerId }, { customerEmail }] };
    expect([
      await world.db.order.count({ where }),
      await world.db.orderCopy.count({ where }),
      await world.db.webhook.count({ where: { body: { not: null } } }),
    ]).toEqual([0, 0, 0]);
    expect([
      (await world.api.imports.get({ importId: waiting.id })).status,
      (await shop.preview()).totals,
    ]).toEqual(["discarded", totals]);
    expect(
      (await world.api.orders.list({ merchantId: shop.merchantId, q: "birch@shop.example" })).total,
    ).toBe(1);
  });

  test("a shop's redaction erases its orders, notes and contact, and keeps what was left owed", async () => {
    const { world, shop } = await withOrders();
    const bystander = await world.install();
    await bystander.import([ORDER_HEADER, "1,a,2026-03-01,1"]);
    await world.api.history.addNote({
      merchantId: shop.merchantId,
      id: crypto.randomUUID(),
      body: "Private",
    });
    world.advanceTo("2026-03-05");
    await shop.play("uninstall");
    await shop.play("redact_shop");
    await world.settle();

    const { db } = world;
    expect([
      await db.order.count(),
      await db.orderCopy.count(),
      await db.orderImport.count(),
      await db.note.count(),
    ]).toEqual([1, 1, 1, 0]);
    expect(await world.api.merchants.get({ merchantId: shop.merchantId })).toMatchObject({
      name: shop.domain,
      email: null,
      billingEndsAt: at("2026-03-05"),
    });
    expect((await db.auditEntry.findFirst({ where: { kind: "privacy.shop_erased" } })).after).toEqual({
      "Success fees left uncollected": "12.25 USD",
    });
    expect(JSON.stringify(await db.auditEntry.findMany({ omit: { id: true } }))).not.toContain("owner@");
  });
});
