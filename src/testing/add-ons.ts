// Made-up add-ons and bundles, with everything that a story does not mention filled in.

export const anAddOn = (handle, price, more = {}) => ({
  handle,
  name: handle.toUpperCase(),
  description: "",
  price,
  currency: "USD",
  licence: "subscription",
  expiresAfterDays: null,
  features: [handle],
  limits: [],
  minQuantity: 1,
  maxQuantity: 10,
  stock: null,
  requires: [],
  excludes: [],
  ...more,
});

export const aBundle = (handle, handles, pricing, more = {}) => ({
  ...{
    handle,
    name: handle.toUpperCase(),
    description: "",
    currency: "USD",
    kind: "fixed",
    pricing,
    steps: [],
  },
  ...{
    items: handles.map((addOn) => ({ addOn, min: more.kind ? 0 : 1, max: more.kind ? 10 : 1 })),
    minCount: 1,
    maxCount: null,
  },
  requires: [],
  excludes: [],
  ...more,
});

export const TRIO = [anAddOn("a", "60"), anAddOn("b", "40"), anAddOn("c", "20")];
export const PACK = aBundle("pack", ["a", "b", "c"], { kind: "flat", amount: "99" });

/** "a", or "3 a". */
export const picks = (...typed) =>
  typed.map((each) => ({ addOn: each.split(" ").at(-1), quantity: Number.parseInt(each, 10) || 1 }));

export const singles = (...typed) => ({ bundles: [], addOns: picks(...typed) });
export const bundled = (bundle, ...typed) => ({ bundles: [{ bundle, items: picks(...typed) }], addOns: [] });

export async function define({ api }, addOns, bundles = []) {
  for (const addOn of addOns) await api.addOns.save({ addOn, version: 0 });
  for (const bundle of bundles) await api.addOns.saveBundle({ bundle, version: 0 });
}
