// The demo's controls, with which staff play the merchant and Shopify. They do nothing in live mode.

export { DEMO_PLANS, type DemoPlan } from "./made-up-plans";
export { DEMO_APP, payoutsUrlOf, playInstall, playProvider, playShop, type SandboxShop } from "./play";
export { asPricingPlan } from "./pricing-plan";
export { sandboxRouter } from "./router";
