import { expect, test } from "vitest";
import { lockOrders } from "@/server/metering/orders/write-orders";
import { createShopifyWorld } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";
import { closePeriodsJob } from "./close-periods-job";

/** A shop whose draft for March bills 35.00, for one imported order. */
async function draftOfImportedOrder() {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe();
  world.advanceTo("2026-03-20");
  const { id: importId } = await shop.import([ORDER_HEADER, "1,c1,2026-03-10T12:00:00Z,1000.00"]);
  await world.billTo("2026-03-31");
  return { world, shop, importId };
}

test("a draft is not approved between the request to undo its import and the job that undoes it", async () => {
  const { world, shop, importId } = await draftOfImportedOrder();
  await world.api.imports.undo({ importId });
  expect((await shop.approveInvoice()).problem).toMatch("is being undone");
  await world.runJobs();
  expect([await shop.orders(), await shop.owed(), (await shop.invoice()).number]).toEqual([[], [], null]);
});

test("automatic approval waits for an undo, and does not park the merchant", async () => {
  const { world, shop, importId } = await draftOfImportedOrder();
  const { merchantId } = shop;
  const settings = await world.api.invoices.settings();
  await world.api.invoices.saveSettings({
    ...settings,
    autoApproveBelow: [{ currency: "USD", amount: "50" }],
  });
  await world.api.imports.undo({ importId });
  await closePeriodsJob.execute(world.services, { input: { merchantId } }, 1);
  expect([(await shop.invoice()).status, await shop.history("invoice.parked")]).toEqual(["draft", []]);
});

test("a cancellation waits for an undo, and then charges nothing for the removed orders", async () => {
  const { world, shop, importId } = await draftOfImportedOrder();
  await world.api.imports.undo({ importId });
  await expect(shop.cancel()).rejects.toThrow("is being undone");
  await world.runJobs();
  await shop.cancel();
  expect(await shop.bill()).not.toContain("35");
});

test("an undo waits for an approval that is under way, and is then refused", async () => {
  const { world, shop, importId } = await draftOfImportedOrder();
  const isWaitingForLock = async () =>
    (
      await world.db.$queryRaw`
        SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`
    ).length;
  const draft = await shop.invoice();
  const [approval, undo] = await world.db.$transaction(async (tx) => {
    await lockOrders(tx, shop.merchantId);
    const first = shop.approveInvoice(draft);
    await expect.poll(isWaitingForLock, { timeout: 5000 }).toBe(1);
    const second = world.api.imports.undo({ importId }).catch(({ message }) => message);
    await expect.poll(isWaitingForLock, { timeout: 5000 }).toBe(2);
    return [first, second];
  });
  expect([(await approval).name, await undo]).toEqual(["INV-000001", expect.stringMatching("been invoiced")]);
});
