import type { AddOnDefinition, BundleDefinition, SelectedAddOn } from "@/domain/add-ons/definitions";
import { saveAddOn, saveBundle } from "@/server/accounts/add-ons";
import type { NewShop } from "./shop";
import type { Stage } from "./stage";

// The demo's add-ons and bundles. Every figure is made up.

const PLAIN = { description: "", currency: "USD", requires: [], excludes: [] };

const addOn = (
  handle: string,
  name: string,
  price: string,
  more: Partial<AddOnDefinition>,
): AddOnDefinition => ({
  ...PLAIN,
  handle,
  name,
  price,
  licence: "subscription",
  expiresAfterDays: null,
  features: [],
  limits: [],
  minQuantity: 1,
  maxQuantity: 1,
  stock: null,
  ...more,
});

const ADD_ONS = [
  addOn("api-access", "API access", "60", { features: ["api"] }),
  addOn("fraud-checks", "Fraud checks", "40", { features: ["fraud_checks"] }),
  addOn("own-branding", "Own branding", "20", { features: ["own_branding"] }),
  addOn("data-feed", "Warehouse feed", "35", { features: ["data_feed"], requires: ["api-access"] }),
  addOn("seat", "Extra seat", "8", { limits: [{ name: "seats", units: 1 }], maxQuantity: 50 }),
  addOn("generations-pack", "Generations pack", "70", {
    licence: "usage",
    expiresAfterDays: 90,
    limits: [{ name: "generations", units: 500 }],
    maxQuantity: 5,
  }),
  addOn("templates", "Template library", "99", { licence: "perpetual", features: ["templates"] }),
  addOn("success-manager", "Success manager", "150", { features: ["success_manager"], stock: 3 }),
];

const oneOfEach = (min: number, ...handles: string[]) =>
  handles.map((handle) => ({ addOn: handle, min, max: 1 }));

const bundle = (
  handle: string,
  name: string,
  more: Pick<BundleDefinition, "kind" | "items" | "pricing"> & Partial<BundleDefinition>,
): BundleDefinition => ({
  ...PLAIN,
  handle,
  name,
  minCount: 1,
  maxCount: null,
  steps: [],
  ...more,
});

const BUNDLES = [
  bundle("pro-pack", "Pro pack", {
    kind: "fixed",
    items: oneOfEach(1, "api-access", "fraud-checks", "own-branding"),
    pricing: { kind: "flat", amount: "99" },
  }),
  bundle("pick-three", "Three for two", {
    kind: "mix_and_match",
    items: oneOfEach(0, "api-access", "fraud-checks", "own-branding", "data-feed"),
    minCount: 3,
    maxCount: 3,
    pricing: { kind: "highest_free" },
  }),
  bundle("team", "Team", {
    kind: "progressive",
    items: [{ addOn: "seat", min: 1, max: 50 }],
    pricing: { kind: "discount", percent: "0" },
    steps: [
      { from: 5, percent: "10" },
      { from: 15, percent: "25" },
    ],
  }),
];

const picked = (...handles: string[]): SelectedAddOn[] =>
  handles.map((handle) => ({ addOn: handle, quantity: 1 }));

export function addOnCases(stage: Stage, shop: NewShop): void {
  stage.on(90, "finance", async (ctx) => {
    for (const each of ADD_ONS) await saveAddOn(ctx, { addOn: each, version: 0 });
    for (const each of BUNDLES) await saveBundle(ctx, { bundle: each, version: 0 });
  });
  shop("Jasper Ridge Outfitters")
    .joins(80, "growth")
    .isOffered(
      48,
      "growth",
      "Wants the API for their own storefront.",
      {},
      {
        extras: {
          bundles: [{ bundle: "pro-pack", items: [] }],
          addOns: picked("templates", "success-manager"),
        },
      },
    )
    .approves(48);
  shop("Linden Row Stationers")
    .joins(40, "growth")
    .isOffered(
      1,
      "growth",
      "Their agency joins in.",
      {},
      {
        extras: {
          bundles: [{ bundle: "team", items: [{ addOn: "seat", quantity: 6 }] }],
          addOns: picked("success-manager"),
        },
      },
    );
}
