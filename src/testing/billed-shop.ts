import { createShopifyWorld, metered } from "./shopify-world";

/** A shop whose first period, 1 to 30 March 2026, has closed with a referred order of 1,000: a fee of 35.00. */
export async function closedPeriod({ terms = {}, subtotal = "1000", order = {} } = {}) {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe({ terms: { ...metered(), ...terms } });
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", subtotal, order);
  await world.billTo("2026-03-31");
  return { world, shop, finance: world.as("finance").invoices, id: (await shop.invoice()).id };
}
