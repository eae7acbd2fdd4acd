import { asPricingPlan } from "@/server/office/sandbox/pricing-plan";
import { withCredits } from "./credited-shop";
import { growth } from "./examples";
import { createShopifyWorld, metered } from "./shopify-world";

export const PRICED_TERMS = { ...growth, ...metered(), trialDays: 0 };
export const PRICED_GROWTH = asPricingPlan("Growth", PRICED_TERMS);

/** On Growth through App Pricing, from 1 March 2026. */
export async function onAppPricing(plan = PRICED_GROWTH) {
  const world = await createShopifyWorld();
  await world.plan("Growth", metered());
  await world.api.appPricing.setOn({ isOn: true });
  await world.organization({ usesAppPricing: true });
  const shop = withCredits(world, await world.install());
  async function pick(picked, how = {}) {
    await shop.play("pick_plan", { plan: picked, ...how });
    await world.app("POST", `merchants/${shop.domain}/sync`);
  }
  await pick(plan);
  return { world, shop, pick, meters: async () => (await shop.atShopify()).contract.quantities };
}
