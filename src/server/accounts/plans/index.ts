// The catalog of plans.

export { type CatalogPlan, listPlans } from "./list-plans";
export { plansRouter } from "./router";
export { createPlan, setPlanArchived, updatePlan } from "./save-plan";
