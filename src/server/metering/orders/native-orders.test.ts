import { expect, test } from "vitest";
import { toDecimal } from "@/domain/money";
import { directStore } from "@/testing/direct-store";
import { createShopifyWorld } from "@/testing/shopify-world";

const WOO = {
  ...{
    id: 727,
    number: "727",
    status: "processing",
    currency: "USD",
    customer_id: 0,
    billing: { email: "Guest@Test.example" },
  },
  ...{
    date_created_gmt: "2026-02-10T23:30:00",
    date_modified_gmt: "2026-02-10T23:31:00",
    total: "105.00",
    total_tax: "5.00",
  },
  line_items: [
    { subtotal: "66.67", total: "60.003333" },
    { subtotal: "33.33", total: "29.996667" },
  ],
  coupon_lines: [{ code: "friend10" }],
};

const BIG = {
  ...{
    id: 100,
    status_id: 11,
    currency_code: "EUR",
    default_currency_code: "USD",
    customer_id: 7,
    billing_address: { email: "" },
  },
  ...{
    date_created: "Tue, 10 Feb 2026 21:40:11 -0500",
    date_modified: "Wed, 11 Feb 2026 03:00:00 +0000",
    referred: true,
  },
  ...{
    subtotal_ex_tax: "100.0000",
    subtotal_inc_tax: "105.0000",
    discount_amount: "4.0000",
    coupon_discount: "6.0000",
  },
  total_inc_tax: "105.0000",
  total_tax: "5.0000",
  refunded_amount: "0.0000",
};

async function storeOn(platform) {
  const { world, store } = await directStore({ platform });
  world.advanceTo("2026-02-20");
  const send = (orders, format = platform) =>
    world.app("POST", `merchants/${store.domain}/orders/${format}`, { orders });
  const rows = async () =>
    (await store.preview()).orders.rows.map(
      ({ placedAt, base, reason }) => `${placedAt.toISOString()} ${toDecimal(base)} ${reason}`,
    );
  return { world, store, send, rows };
}

test("a WooCommerce order's base is its lines after discounts, in UTC, and a stale copy changes nothing", async () => {
  const { world, store, send, rows } = await storeOn("woocommerce");
  await world.api.orders.setReferralRule({
    merchantId: store.merchantId,
    rule: { discountPrefix: "FRIEND", tag: "", noteAttribute: "" },
  });
  const guest = { ...WOO, id: 728, number: "728", billing: { email: "" } };
  expect(await send([WOO, guest, { ...WOO, id: 2 ** 60 }, { ...WOO, total: "free" }])).toMatchObject({
    accepted: 2,
    rejected: [{ id: null }, { id: "727", message: expect.stringContaining("total") }],
  });
  expect(await rows()).toEqual([
    "2026-02-10T23:30:00.000Z 90.00 charged",
    "2026-02-10T23:30:00.000Z 90.00 unattributed",
  ]);

  await send([{ ...WOO, date_modified_gmt: "2026-02-12T00:00:00", refunds: [{ total: "-35.00" }] }, WOO]);
  expect((await rows())[0]).toContain("60.00 charged");
  expect((await send([BIG], "bigcommerce")).error.message).toBe("This store is on WooCommerce.");
});

test("a BigCommerce order's base is its subtotal without tax, less both discounts", async () => {
  const { send, rows } = await storeOn("bigcommerce");
  const others = [
    { id: 101, status_id: 7 },
    { id: 102, status_id: 5 },
    { id: 103, status_id: 4 },
    { id: 104, date_created: "10/02/2026" },
  ];
  expect((await send([BIG, ...others.map((more) => ({ ...BIG, ...more }))])).rejected).toMatchObject([
    { id: "104" },
  ]);
  expect(await rows()).toEqual(
    ["90.00 charged", "90.00 unpaid", "90.00 cancelled", "0.00 charged"].map(
      (row) => `2026-02-11T02:40:11.000Z ${row}`,
    ),
  );
});

test("the app registers a store by naming its platform once", async () => {
  const world = await createShopifyWorld();
  const put = (domain, body) => world.app("PUT", `merchants/${domain}`, body);
  await put("Store.example", { platform: "other" });
  expect(await put("store.example", { name: "Store" })).toMatchObject({
    name: "Store",
    platform: "other",
    status: "no_plan",
  });
  expect((await put("store.example", { platform: "woocommerce" })).http).toBe(409);
  expect((await put("a.myshopify.com", { platform: "other" })).http).toBe(400);
});
