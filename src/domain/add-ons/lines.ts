import Big from "big.js";
import { groupBy, sumOf } from "@/domain/collections";
import type { LabelledValues } from "@/domain/labelled-values";
import type { Money } from "@/domain/money";
import { formatMoney, money, parseMoney, sum, toDecimal } from "@/domain/money";
import type { Terms } from "@/domain/plans/terms";
import { allocate, prorate } from "@/domain/rounding";
import { plural } from "@/domain/text";
import type { AddOnDefinition, AddOnSelection, SelectedAddOn } from "./definitions";
import { quantityOf } from "./definitions";

// An add-on line is the copy of an add-on in an offer or an agreement. Later catalog edits do not change it.

export type Entitlements = {
  features: string[];
  limits: Record<string, number>;
};

export type ResolvedLine = Entitlements & {
  addOn: string;
  name: string;
  bundle: { handle: string; name: string } | null;
  quantity: number;
  licence: AddOnDefinition["licence"];
  expiresAfterDays: number | null;
  recurs: boolean;
  /**
   * `listed` is the list price, and `amount` is the price charged: in a bundle, the line's share of the
   * bundle's price. Both are decimals, per billing interval if the line recurs.
   */
  listed: string;
  amount: string;
  currency: string;
};

export type AddOnLine = ResolvedLine & { id: string };

export const priceOfLines = (lines: readonly ResolvedLine[], currency: string): Money =>
  sum(
    lines.map((line) => parseMoney(line.amount, line.currency)),
    currency,
  );

/** Merges entitlements: features are listed once, and limits with the same name are added up. */
export function mergeEntitlements(parts: readonly Entitlements[]): Entitlements {
  const limits = new Map<string, number>();
  for (const [name, units] of parts.flatMap((part) => Object.entries(part.limits)))
    limits.set(name, (limits.get(name) ?? 0) + units);
  return {
    features: [...new Set(parts.flatMap(({ features }) => features))],
    limits: Object.fromEntries(limits),
  };
}

/** Names a line, as in "3 × Extra seat (Team pack)". */
export const addOnLineName = ({ name, quantity, bundle }: ResolvedLine): string =>
  `${quantity > 1 ? `${quantity} × ` : ""}${name}${bundle ? ` (${bundle.name})` : ""}`;

export function describeAddOnLines(lines: readonly ResolvedLine[]): LabelledValues {
  return Object.fromEntries(
    lines.map((line) => [
      `Add-on ${addOnLineName({ ...line, quantity: 1 })}`,
      `${line.quantity > 1 ? `${line.quantity} for ` : ""}${formatMoney(parseMoney(line.amount, line.currency))}${line.recurs ? " of the base fee" : ", once"}${line.expiresAfterDays ? `, for ${plural(line.expiresAfterDays, "day")}` : ""}`,
    ]),
  );
}

interface TermsWithAddOns {
  terms: Terms;
  addOns?: readonly ResolvedLine[];
}

const recurringOf = ({ addOns = [] }: TermsWithAddOns): ResolvedLine[] =>
  addOns.filter((line) => line.recurs);

function adjustBaseFee(holding: TermsWithAddOns, sign: bigint): Terms {
  const { terms } = holding;
  const { currency } = terms;
  const minor =
    parseMoney(terms.baseFee, currency).minor + sign * priceOfLines(recurringOf(holding), currency).minor;
  return { ...terms, baseFee: new Big(toDecimal(money(minor > 0n ? minor : 0n, currency))).toFixed() };
}

/**
 * Returns the terms with the recurring add-ons' prices added to the base fee, because a Shopify subscription
 * has only one recurring price.
 */
export const withAddOnPrices = (holding: TermsWithAddOns): Terms => adjustBaseFee(holding, 1n);

export const withoutAddOnPrices = (holding: TermsWithAddOns): Terms => adjustBaseFee(holding, -1n);

/**
 * Builds the selection that keeps a merchant's recurring add-ons, and their one-time add-ons if `paidOnceToo`
 * is set. A bundle that would lose a one-time line is not selected again: its recurring lines are selected
 * singly.
 */
export function selectionToKeepAddOns(holding: TermsWithAddOns, paidOnceToo = false): AddOnSelection {
  const selection: AddOnSelection = { bundles: [], addOns: [] };
  for (const [bundle, lines] of groupBy(holding.addOns ?? [], (line) => line.bundle?.handle)) {
    const items = lines
      .filter((line) => line.recurs || paidOnceToo)
      .map(({ addOn, quantity }) => ({ addOn, quantity }));
    if (bundle && items.length === lines.length) selection.bundles.push({ bundle, items });
    else selection.addOns.push(...items);
  }
  return selection;
}

/** The part of a base fee that belongs to the plan or to one add-on. */
export interface BaseFeeShare {
  /** The add-on's handle, or null for the plan itself. */
  addOn: string | null;
  name: string;
  amount: bigint;
}

/**
 * Splits a base fee, discounted or not, between the plan and its recurring add-ons in proportion to price.
 */
export function splitBaseFee(holding: TermsWithAddOns, planName: string, fee: Money): BaseFeeShare[] {
  const lines = recurringOf(holding);
  const own = { addOn: null, name: planName, amount: fee.minor };
  if (lines.length === 0) return [own];
  const amounts = allocate(
    fee.minor,
    [withoutAddOnPrices(holding).baseFee, ...lines.map(({ amount }) => amount)].map(
      (each) => parseMoney(each, fee.currency).minor,
    ),
  );
  return [own, ...lines.map((line) => ({ addOn: line.addOn, name: addOnLineName(line) }))].map(
    (share, index) => ({
      ...share,
      amount: amounts[index] ?? 0n,
    }),
  );
}

/**
 * Prorates a change of terms for the plan and for each add-on, over `part` of `whole` days. A negative amount
 * is a credit. Lines whose amount comes to zero are left out.
 */
export function prorateShareChanges(
  before: readonly BaseFeeShare[],
  after: readonly BaseFeeShare[],
  part: number,
  whole: number,
): BaseFeeShare[] {
  const signed = [...before.map((share) => ({ ...share, amount: -share.amount })), ...after];
  const changes = [...groupBy(signed, ({ addOn }) => addOn)].map(([addOn, own]) => ({
    addOn,
    name: own.at(-1)?.name ?? "",
    amount: sumOf(own, ({ amount }) => amount),
  }));
  const amounts = prorate(
    changes.map(({ amount }) => amount),
    BigInt(part),
    BigInt(whole),
  );
  return changes
    .map((change, index) => ({ ...change, amount: amounts[index] ?? 0n }))
    .filter(({ amount }) => amount !== 0n);
}

/**
 * Whether the lines have exactly the add-ons, bundles and quantities of the selection. Prices are ignored.
 */
export function linesMatchSelection(
  { bundles, addOns }: AddOnSelection,
  lines: readonly ResolvedLine[],
): boolean {
  const held = groupBy(lines, (line) => line.bundle?.handle);
  const isSame = (picks: readonly SelectedAddOn[], own: readonly SelectedAddOn[] = []) =>
    [...picks, ...own].every(({ addOn }) => quantityOf(picks, addOn) === quantityOf(own, addOn));
  return (
    isSame(addOns, held.get(undefined)) &&
    bundles.length === held.size - Number(held.has(undefined)) &&
    bundles.every(
      ({ bundle, items }) => held.has(bundle) && (items.length === 0 || isSame(items, held.get(bundle))),
    )
  );
}
