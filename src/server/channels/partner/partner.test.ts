import { expect, onTestFinished, test } from "vitest";
import { controlOrganization } from "@/sandbox/controls";
import { partnerFor } from "@/server/gateway/clients/partner-client";
import { createPool } from "@/server/platform/db";
import { readApp } from "@/shopify/partner/app";
import { createPartner } from "@/shopify/partner/client";
import { TRANSACTIONS_QUERY } from "@/shopify/partner/transactions";
import { closedPeriod } from "@/testing/billed-shop";
import { paidShop, withCredits } from "@/testing/credited-shop";
import { at } from "@/testing/examples";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";
import { createWorld } from "@/testing/world";
import { partnerSyncJob } from "./sync-partner";

test("calls from two pools stay inside four a second, where unpaced ones are throttled", async () => {
  const world = await createWorld(undefined, 1000);
  const pool = createPool(world.databaseUrl);
  onTestFinished(() => pool.end());
  const ten = (partner) =>
    Promise.allSettled(Array.from({ length: 10 }, (_, call) => readApp(partner(call))));
  const throttled = async () => (await controlOrganization({ ...world.sandbox, ...world.shopify })).throttled;
  const paced = await ten((call) => partnerFor(call % 2 ? world.services : { ...world.services, pool }));
  expect([paced.filter(({ value }) => value?.name).length, await throttled()]).toEqual([10, 0]);
  await ten(() =>
    createPartner({
      ...world.shopify.partner,
      sandboxUrl: world.sandbox.url,
      timeoutMs: 60_000,
      inTurn: (call) => call(),
    }),
  );
  expect(await throttled()).toBeGreaterThan(0);
});

test("every base fee and usage charge is what the merchant's bill says, and is paid once its sale shows", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-15");
  await shop.subscribe({ terms: { baseFee: "99" }, discount: { kind: "amount", value: "10", intervals: 1 } });
  await world.passTo("2026-06-05");
  const { rows } = await world.api.charges.list({ merchantId: shop.merchantId });
  expect(rows.map(({ amount, sale }) => `${amount / 100n} ${sale ? "paid" : "charged"}`)).toEqual([
    "59 paid",
    "59 paid",
    "35 paid",
    "15 paid",
    "99 paid",
    "99 charged",
  ]);
  expect(await shop.bill()).toEqual(["59", "59", "35", "15", "99", "99"]);
});

test("a charge that Shopify shows as paid twice says so, with the day", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await shop.play("pay_bill");
  await world.passTo("2026-04-03");
  await shop.play("drift", { kind: "repeat_sale" });
  await world.passTo("2026-04-05");
  const { rows } = await world.api.charges.list({ merchantId: shop.merchantId });
  expect(rows.filter(({ paidAgainAt }) => paidAgainAt.length > 0)).toMatchObject([
    { amount: 3500n, sale: { createdAt: at("2026-04-01") }, paidAgainAt: [at("2026-04-03")] },
  ]);
});

test("a second base fee for one period is marked once a reconciliation has found it", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  await world.passTo("2026-03-20");
  await shop.play("drift", { kind: "repeat_sale" });
  await world.passTo("2026-03-22");
  await world.api.reconciliation.start({ key: "run" }).then(world.runJobs);
  const { rows } = await world.api.charges.list({ merchantId: shop.merchantId });
  expect(rows.map(({ isRepeat }) => isRepeat)).toEqual([false, true]);
  expect(String(await world.download("charges.csv", shop))).toMatch(
    /,Repeated base fee\r\n.*,false\r\n.*,true\r\n$/,
  );
});

test("a transaction that shows late is caught by the overlap, and a failing sync is in the inbox until it works", async () => {
  const world = await createShopifyWorld();
  const shop = withCredits(world, await world.install());
  await shop.subscribe();
  await shop.play("set", { partnerLagHours: 48 });
  await world.passTo("2026-03-16");
  expect((await shop.charge()).paidAt).toBeNull();
  await world.organization({ faults: [{ kind: "unavailable" }] });
  await world.passTo("2026-03-17");
  expect((await world.api.home.inbox()).map(({ kind }) => kind)).toEqual(["partner_down"]);
  await world.passTo("2026-03-25");
  expect([(await shop.charge()).paidAt, await world.api.home.inbox()]).toEqual([at("2026-03-15"), []]);
});

test("an adjustment is read alike whether or not Shopify signs its gross amount, and in either namespace", () => {
  const usdOf = (amount) => ({ amount, currencyCode: "USD" });
  const node = (gross, chargeId) => ({
    __typename: "AppSaleAdjustment",
    id: "1",
    createdAt: "2026-03-01T00:00:00.123456Z",
    chargeId,
    shop: null,
    grossAmount: usdOf(gross),
    shopifyFee: null,
    netAmount: usdOf("-17.0"),
  });
  const nodes = [
    node("20.0", "gid://partners/AppSubscription/820982911946154508"),
    node("-20.0", "gid://shopify/AppSubscription/820982911946154508"),
    { __typename: "TaxTransaction" },
  ];
  const { transactions } = TRANSACTIONS_QUERY.data.parse({
    transactions: {
      edges: nodes.map((each) => ({ cursor: "c", node: each })),
      pageInfo: { hasNextPage: false },
    },
  });
  const read = { gross: -2000n, shopifyChargeId: "gid://shopify/AppSubscription/820982911946154508" };
  expect(transactions.nodes).toMatchObject([read, read, null]);
});

test("a transaction that waited for the shop to be read is matched when the shop turns out to be gone", async () => {
  const { world, shop } = await paidShop();
  await shop.play("set", { webhookMode: "missing" });
  world.advanceTo("2026-03-21");
  await shop.play("refund_sale", { amount: "9" });
  await shop.play("uninstall");
  await partnerSyncJob.execute(world.services, {}, 1);
  expect((await world.api.credits.list({})).rows).toMatchObject([{ status: "refunded", amount: 900n }]);
});

test("an upgrade within a cycle that we never read is paid by its own sale, and not by the renewal's", async () => {
  const { world, shop } = await paidShop();
  await shop.play("set", { webhookMode: "missing" });
  world.advanceTo("2026-04-01");
  await shop.play("uninstall");
  await world.passTo("2026-04-02");
  await world.passTo("2026-04-20");
  await shop.play("set", { webhookMode: "normal" });
  await shop.reinstall();
  await shop.subscribe({ terms: { baseFee: "119" } });
  for (const day of ["2026-05-01", "2026-05-20"]) await world.passTo(day);
  await reconcile(world);
  const paid = await world.db.charge.findMany({
    where: { saleId: { not: null } },
    orderBy: { createdAt: "asc" },
  });
  expect([
    paid.map(({ amount }) => String(amount / 100n)),
    await shop.bill(),
    await findingsOf(world),
  ]).toEqual([["59", "59", "20", "119"], ["59", "59", "20", "119"], []]);
});
