import type { Terms } from "@/domain/plans/terms";
import type { AddOnDefinition, BundleDefinition } from "./definitions";
import type { AddOnLine } from "./lines";

export interface CatalogAddOn extends AddOnDefinition {
  archived: boolean;
  /** The stock that the merchant who is asking can still buy. Null if the stock is unlimited. */
  available: number | null;
}

export interface CatalogBundle extends BundleDefinition {
  archived: boolean;
}

export interface Catalog {
  addOns: readonly CatalogAddOn[];
  bundles: readonly CatalogBundle[];
}

/** The merchant that a selection of add-ons is for, and what matters about their plan. */
export interface Buyer {
  /** The plan's currency. Without a plan, the currency of the selected add-ons is used. */
  currency?: string;
  isAnnual: boolean;
  /** The handles of the plan's meters. Null if the plan is not known. */
  meters: readonly string[] | null;
  /**
   * The add-ons that the merchant has now. The selection replaces the recurring lines, and the others stay.
   */
  holds: readonly AddOnLine[];
}

/** Returns the name of the add-on with this handle, or the handle itself if the add-on is unknown. */
export const addOnNameOf = (addOns: readonly { handle: string; name: string }[], handle: string): string =>
  addOns.find((each) => each.handle === handle)?.name ?? handle;

/** Returns the facts about a plan that a selection of add-ons is checked against. */
export function buyerFromTerms(terms: Terms | undefined): {
  currency?: string;
  isAnnual: boolean;
  meters: string[] | null;
} {
  return {
    currency: terms?.currency,
    isAnnual: terms?.interval === "annual",
    meters: terms?.allowances.map(({ meter }) => meter) ?? null,
  };
}
