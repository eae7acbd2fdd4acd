import { Refusal } from "@/domain/errors";
import { addOnNameOf } from "./catalog";
import type { AddOnDefinition, BundleDefinition } from "./definitions";
import { dependenciesOf, findDependencyCycle, findExclusionConflicts } from "./dependencies";

// Checks that run when an add-on or a bundle is saved. Each `addOns` argument already includes the change.

function requireKnown(addOns: readonly AddOnDefinition[], field: string, handles: readonly string[]): void {
  const unknown = handles.find((wanted) => addOns.every(({ handle }) => handle !== wanted));
  if (unknown) throw new Refusal("invalid", `There is no add-on ${unknown}.`, field);
}

function requireSellable(
  addOns: readonly AddOnDefinition[],
  { name, excludes }: Pick<AddOnDefinition, "name" | "excludes">,
  needs: readonly string[],
): void {
  const needed = [...dependenciesOf(addOns, needs).keys()];
  const [clash] = findExclusionConflicts(addOns, needed);
  const excluded = excludes.find((handle) => needed.includes(handle));
  const why = clash
    ? `${clash.map((each) => addOnNameOf(addOns, each)).join(" and ")}, which exclude each other`
    : excluded && `${addOnNameOf(addOns, excluded)}, which it excludes`;
  if (why) throw new Refusal("invalid", `Nobody could have ${name}: it needs ${why}.`, "excludes");
}

/** Refuses a bundle that names an unknown add-on, mixes currencies or could never be bought. */
export function checkBundle(addOns: readonly AddOnDefinition[], bundle: BundleDefinition): void {
  const { name, items, requires, excludes, currency } = bundle;
  requireKnown(
    addOns,
    "items",
    items.map(({ addOn }) => addOn),
  );
  requireKnown(addOns, "requires", requires);
  requireKnown(addOns, "excludes", excludes);
  for (const item of items) {
    const addOn = addOns.find(({ handle }) => handle === item.addOn);
    if (addOn?.currency !== currency)
      throw new Refusal(
        "invalid",
        `${name} is in ${currency}, but ${addOn?.name} is in ${addOn?.currency}. A bundle and its add-ons must use one currency.`,
        "currency",
      );
    if (item.min > addOn.maxQuantity)
      throw new Refusal(
        "invalid",
        `${name} requires ${item.min} of ${addOn.name}, but a merchant can have at most ${addOn.maxQuantity}. Lower the quantity in the bundle, or raise the add-on's maximum.`,
        "items",
      );
  }
  requireSellable(addOns, bundle, [
    ...requires,
    ...items.flatMap(({ addOn, min }) => (min > 0 ? addOn : [])),
  ]);
}

/**
 * Refuses an add-on whose rules name an unknown add-on, form a cycle or contradict each other. The whole
 * catalog is checked, because a change to one add-on can make another add-on or a bundle unsellable.
 */
export function checkAddOn(
  addOns: readonly AddOnDefinition[],
  bundles: readonly BundleDefinition[],
  saved: AddOnDefinition,
): void {
  requireKnown(addOns, "requires", saved.requires);
  requireKnown(addOns, "excludes", saved.excludes);
  const cycle = findDependencyCycle(addOns, saved.handle);
  if (cycle)
    throw new Refusal(
      "invalid",
      `This makes a cycle: ${cycle.map((each) => addOnNameOf(addOns, each)).join(" → ")}.`,
      "requires",
    );
  for (const addOn of addOns) requireSellable(addOns, addOn, [addOn.handle]);
  for (const bundle of bundles) checkBundle(addOns, bundle);
}
