import type { Buyer, Catalog, CatalogAddOn, CatalogBundle } from "./catalog";
import { addOnNameOf } from "./catalog";
import type { SelectedAddOn } from "./definitions";
import { quantityOf } from "./definitions";
import { dependenciesOf, findExclusionConflicts } from "./dependencies";

export const VIOLATION_CODES = [
  "unknown",
  "archived",
  "currency",
  "not_in_bundle",
  "min_quantity",
  "max_quantity",
  "dependency",
  "exclusion",
  "no_meter",
  "sold_out",
] as const;

export interface Violation {
  code: (typeof VIOLATION_CODES)[number];
  /** The handle of the add-on or bundle that breaks the rule. */
  subject: string;
  message: string;
}

function* outOfRange(
  subject: string,
  what: string,
  count: number,
  min: number,
  max: number | null,
): Generator<Violation> {
  if (count < min)
    yield { code: "min_quantity", subject, message: `${what}: at least ${min}, not ${count}.` };
  if (max !== null && count > max)
    yield { code: "max_quantity", subject, message: `${what}: at most ${max}, not ${count}.` };
}

function* unsellable(
  { handle: subject, name, archived, currency }: CatalogAddOn | CatalogBundle,
  wanted: string,
  isHeld: boolean,
): Generator<Violation> {
  if (archived && !isHeld) yield { code: "archived", subject, message: `${name} is no longer offered.` };
  if (currency !== wanted)
    yield { code: "currency", subject, message: `${name} is priced in ${currency}, not in ${wanted}.` };
}

function* missingDependencies(
  { addOns }: Catalog,
  { handle: subject, name, requires }: CatalogAddOn | CatalogBundle,
  addOnsAfterPurchase: readonly SelectedAddOn[],
): Generator<Violation> {
  for (const [needed, path] of dependenciesOf(addOns, requires)) {
    const steps = path.map((each) => addOnNameOf(addOns, each));
    // If the merchant has an add-on along this chain, the missing requirement is reported for that add-on.
    if (path.every((each) => quantityOf(addOnsAfterPurchase, each) === 0))
      yield {
        code: "dependency",
        subject,
        message: `${name} needs ${addOnNameOf(addOns, needed)}${steps.length > 1 ? `, through ${steps.slice(0, -1).join(" and ")}` : ""}.`,
      };
  }
}

export interface Basket {
  currency: string;
  bundles: { bundle: CatalogBundle; picks: SelectedAddOn[] }[];
  /** Every selected add-on, whether inside a bundle or on its own. */
  picks: SelectedAddOn[];
}

function* bundleViolations(
  catalog: Catalog,
  { bundle, picks }: Basket["bundles"][number],
  addOnsAfterPurchase: readonly SelectedAddOn[],
): Generator<Violation> {
  const { handle: subject, name, items } = bundle;
  const called = (handle: string) => addOnNameOf(catalog.addOns, handle);
  for (const { addOn } of picks.filter((pick) => items.every((item) => item.addOn !== pick.addOn)))
    yield { code: "not_in_bundle", subject, message: `${called(addOn)} is not part of ${name}.` };
  for (const { addOn, min, max } of items)
    yield* outOfRange(subject, `${called(addOn)} in ${name}`, quantityOf(picks, addOn), min, max);
  const count = picks.reduce((all, { quantity }) => all + quantity, 0);
  yield* outOfRange(subject, `Items in ${name}`, count, bundle.minCount, bundle.maxCount);
  yield* missingDependencies(catalog, bundle, addOnsAfterPurchase);
  for (const other of bundle.excludes.filter((each) => quantityOf(addOnsAfterPurchase, each) > 0))
    yield { code: "exclusion", subject, message: `${name} cannot be combined with ${called(other)}.` };
}

function* addOnViolations(
  catalog: Catalog,
  addOn: CatalogAddOn,
  { picks }: Basket,
  addOnsAfterPurchase: readonly SelectedAddOn[],
  { meters }: Buyer,
): Generator<Violation> {
  const { handle: subject, name, available } = addOn;
  const [wanted, all] = [quantityOf(picks, subject), quantityOf(addOnsAfterPurchase, subject)];
  yield* outOfRange(
    subject,
    all > wanted ? `${name}, with the ${all - wanted} held already` : name,
    all,
    addOn.minQuantity,
    addOn.maxQuantity,
  );
  yield* missingDependencies(catalog, addOn, addOnsAfterPurchase);
  for (const limit of addOn.limits)
    if (addOn.licence === "usage" && meters && !meters.includes(limit.name))
      yield {
        code: "no_meter",
        subject,
        message: `${name} adds to the meter ${limit.name}, which the plan lacks.`,
      };
  if (available !== null && wanted > available)
    yield {
      code: "sold_out",
      subject,
      message: available > 0 ? `Only ${available} of ${name} can still be had.` : `${name} is sold out.`,
    };
}

/** Yields every catalog rule that a selection breaks, given the merchant's plan and existing add-ons. */
export function* violationsOf(catalog: Catalog, basket: Basket, buyer: Buyer): Generator<Violation> {
  const { addOns } = catalog;
  const renewing = buyer.holds.filter((line) => line.recurs);
  const addOnsAfterPurchase = [...basket.picks, ...buyer.holds.filter((line) => !line.recurs)];
  const chosen = [...new Set(basket.picks.map(({ addOn }) => addOn))].sort();

  for (const [index, each] of basket.bundles.entries()) {
    const { handle: subject, name } = each.bundle;
    if (basket.bundles[index - 1]?.bundle === each.bundle)
      yield { code: "max_quantity", subject, message: `${name} can be chosen once.` };
    yield* unsellable(
      each.bundle,
      basket.currency,
      renewing.some(({ bundle }) => bundle?.handle === subject),
    );
    yield* bundleViolations(catalog, each, addOnsAfterPurchase);
  }
  for (const subject of chosen) {
    const addOn = addOns.find(({ handle }) => handle === subject);
    if (!addOn) yield { code: "unknown", subject, message: `There is no add-on ${subject}.` };
    else {
      yield* unsellable(addOn, basket.currency, quantityOf(renewing, subject) > 0);
      yield* addOnViolations(catalog, addOn, basket, addOnsAfterPurchase, buyer);
    }
  }
  for (const pair of findExclusionConflicts(
    addOns,
    addOnsAfterPurchase.map(({ addOn }) => addOn),
  )) {
    const subject = pair.find((handle) => chosen.includes(handle));
    if (subject)
      yield {
        code: "exclusion",
        subject,
        message: `${pair.map((each) => addOnNameOf(addOns, each)).join(" cannot be combined with ")}.`,
      };
  }
}
