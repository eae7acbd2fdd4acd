import { expect, test } from "vitest";
import { paidShop } from "@/testing/credited-shop";
import { at } from "@/testing/examples";
import { findingsOf, importPayoutsFile, payoutsExport, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";

const HEADER =
  "Payout Period,Payout Date,Shop,Charge Creation Time,Charge Type,Partner Sale,Shopify Fee,Processing Fee,Partner Share,App Title,Charge ID";
const row = ({
  paid = "2026-03-22 00:00:00 UTC",
  made = "2026-03-10 08:15:30 UTC",
  app = "Made-up App",
  type = "App sale – usage",
  sale = "10.0",
} = {}) =>
  `March,${paid},a.myshopify.com,${made},${type},${sale},0.0,0.29,9.71,${app},gid://shopify/AppUsageRecord/820982911946154508`;
const file = (...rows) => [HEADER, ...rows].join("\r\n");

test("two equal rows both count, and importing again or with overlap adds nothing", async () => {
  const world = await createShopifyWorld("2026-04-30");
  const later = row({ made: "2026-03-12 00:00:00 UTC" });
  expect(await importPayoutsFile(world, file(row(), row()))).toEqual({ added: 2, known: 0, skipped: 0 });
  expect(await importPayoutsFile(world, file(row(), row()))).toMatchObject({ added: 0 });
  expect(await importPayoutsFile(world, file(later, row(), row(), row()))).toMatchObject({
    added: 2,
    known: 2,
  });
  expect(await world.db.payoutRow.findFirst()).toMatchObject({
    shopifyChargeId: "820982911946154508",
    kind: "usage_sale",
    share: 971n,
  });
});

test("a row is the same once its payout is made, and after a spreadsheet has saved it", async () => {
  const world = await createShopifyWorld("2026-04-30");
  await importPayoutsFile(world, file(row({ paid: "" })));
  const saved = `${HEADER.replaceAll(",", ";")}\nMarch;22.03.2026;A.myshopify.com;10.03.2026 08:15;App sale - usage;10;0;0,29;9,71;Made-up App;`;
  expect(await importPayoutsFile(world, saved)).toMatchObject({ added: 0 });
  expect(await world.db.payoutRow.findMany()).toMatchObject([{ paidOutAt: at("2026-03-22") }]);
});

test("other apps' rows are left out, and a bad row or an unknown app refuses the whole file", async () => {
  const world = await createShopifyWorld("2026-04-30");
  await expect(importPayoutsFile(world, file(row(), row({ sale: "ten" })))).rejects.toThrow(
    /Row 3.*Partner Sale.*No payout row was stored/,
  );
  await expect(importPayoutsFile(world, file(row({ app: "Old name" })))).rejects.toThrow(
    'Say which is this app. The file has rows of "Old name".',
  );
  expect(await world.db.payoutRow.count()).toBe(0);
  const mixed = file(
    row({ app: "Old name" }),
    row({ app: "Other" }),
    row({ app: "", type: "Theme sale" }),
    row({ app: "", type: "Payout correction" }),
  );
  expect(await importPayoutsFile(world, mixed, { app: "old name" })).toEqual({
    added: 2,
    known: 0,
    skipped: 2,
  });
});

test("a payout row that differs from its transaction, or has none, is a finding", async () => {
  const { world } = await paidShop();
  await world.passTo("2026-04-25");
  const exported = await payoutsExport(world);
  const [, first] = exported.split("\r\n");
  await importPayoutsFile(
    world,
    `${exported.replace("48.44", "47.44")}${first.replace("2026-03-15 00", "2025-11-15 00")}`,
  );
  await reconcile(world);
  expect(await findingsOf(world)).toEqual(["different_amount 100", "not_billed 4844"]);
});
