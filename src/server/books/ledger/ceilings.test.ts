// Nobody gets back more than they paid for a fee, whichever invoice or charge carried it.

import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { refusal, withCredits } from "@/testing/credited-shop";
import { directStore } from "@/testing/direct-store";
import { usd } from "@/testing/examples";
import { createShopifyWorld, linesOf } from "@/testing/shopify-world";

const reason = "Agreed";
const refund = (shop, id, time, subtotal) => shop.order(id, time, subtotal, { status: "refunded" });

/** March's fee of 35.00 is collected. A late order of 1,000 for March is then billed as a correction on April's invoice. */
async function billedCorrection() {
  const { world, shop, finance } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-02");
  await shop.order("late", "2026-03-12", "1000");
  await world.billTo("2026-04-30");
  expect(linesOf(await shop.invoice())).toContain("correction 35.00");
  await shop.approveInvoice();
  return { world, shop: withCredits(world, shop), finance, id: (await shop.invoice()).id };
}

const correctionsOf = async (shop) =>
  linesOf(await shop.invoice()).filter((line) => line.startsWith("correction"));

test("what a closing invoice returned of an interim invoice's charge cannot be credited again", async () => {
  const world = await createShopifyWorld();
  const shop = withCredits(world, await world.install());
  await shop.subscribe();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await shop.order("2", "2026-03-11", "100");
  await shop.offer({ terms: { baseFee: "99" } });
  const { id: chargeId, amount } = await shop.charge("usage");
  expect(amount).toEqual(usd("38.5"));

  await refund(shop, "1", "2026-03-10", "1000");
  await world.billTo("2026-03-31");
  await shop.approveInvoice();
  expect([(await shop.invoice()).amount, (await shop.charge("usage")).left]).toEqual([-3500n, usd("3.5")]);
  expect(await refusal(shop.ask({ chargeId, amount: "38.5", knowingly: true }))).toEqual({
    amount: "Only 3.50 USD is left to give back.",
  });
});

test("a correction that was written off is not returned when its order is refunded", async () => {
  const { world, shop, finance, id } = await billedCorrection();
  await finance.writeOff({ id, reason });
  await refund(shop, "late", "2026-03-12", "1000");
  await world.billTo("2026-05-30");
  expect([await correctionsOf(shop), await shop.owed()]).toEqual([[], []]);
});

test.each([
  ["approved", "100"],
  ["still only requested", "0"],
])(
  "a credit of the charge that collected a correction, %s, stops the fee going back again",
  async (_, limit) => {
    const { world, shop } = await billedCorrection();
    await world.billTo("2026-05-01");
    await world.api.credits.setLimits({ support: limit, finance: "100", admin: "100" });
    await shop.ask({ chargeId: (await shop.charge("usage")).id, amount: "35", knowingly: true });
    await refund(shop, "late", "2026-03-12", "1000");
    await refund(shop, "1", "2026-03-10", "1000");
    await world.billTo("2026-05-30");
    expect(await correctionsOf(shop)).toEqual(["correction -35.00"]);
  },
);

test("a fee that finance waived with a manual line is not returned when its order is refunded", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await finance.addLine({ id, lineId: randomUUID(), description: "Waived", amount: "-30", reason });
  await shop.approveInvoice();
  await world.billTo("2026-04-02");
  await refund(shop, "1", "2026-03-10", "1000");
  await world.billTo("2026-04-30");
  expect(await correctionsOf(shop)).toEqual(["correction -5.00"]);
});

test("a direct merchant's credited fee is not returned again, though the invoice's base fee is larger", async () => {
  const { world, store } = await directStore();
  await store.approveInvoice();
  await store.transfer("59");
  world.advanceTo("2026-02-20");
  await store.order("1", "2026-02-10", "1000");
  const { id, lines } = await store.bill("2026-02-28");
  await store.transfer("94", { reference: "INV-000002" });
  const line = lines.findIndex(({ kind }) => kind === "success_fee");
  await store.ask({ source: { kind: "line", invoiceId: id, line }, amount: "35" });
  await refund(store, "1", "2026-02-10", "1000");
  await world.billTo("2026-03-31");
  expect([await correctionsOf(store), linesOf(await store.invoice()).at(-1)]).toEqual([[], "balance -35.00"]);
});
