import Big from "big.js";
import { z } from "zod";
import { keysOf } from "@/domain/collections";
import {
  countField,
  currencyField,
  decimalField,
  handleField,
  optionalText,
  percentField,
  requiredText,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { amountProblem } from "@/domain/money";

// Schemas for the add-ons and bundles that staff define, and for a merchant's selection of them.

export const LICENCES = { subscription: "Subscription", perpetual: "Perpetual", usage: "Usage" } as const;

export const BUNDLE_KINDS = {
  fixed: "Fixed",
  mix_and_match: "Mix and match",
  progressive: "Progressive",
} as const;

const quantityField = countField(1, 1000);
const handles = z.array(handleField).max(50);
const repeats = (names: readonly string[]): boolean => new Set(names).size < names.length;
const named = {
  handle: handleField,
  name: requiredText(100),
  description: optionalText(500),
  currency: currencyField,
};

export const addOnSchema = z
  .object({
    ...named,
    price: decimalField(3, "20.00"),
    licence: z.enum(keysOf(LICENCES)),
    expiresAfterDays: countField(1, 3650).nullable(),
    features: z.array(handleField).max(100),
    /**
     * The units granted per item bought. A limit named after one of the plan's meters raises that allowance.
     */
    limits: z.array(z.object({ name: handleField, units: countField(1, 1_000_000) })).max(20),
    minQuantity: quantityField,
    maxQuantity: quantityField,
    /** The quantity that all merchants together can hold. Null means unlimited. */
    stock: countField(0, 1_000_000).nullable(),
    requires: handles,
    excludes: handles,
  })
  .superRefine((addOn, check) => {
    const refuse = (field: string, message: string) =>
      check.addIssue({ code: "custom", path: [field], message });
    const problem = amountProblem(addOn.price, addOn.currency);
    if (problem) refuse("price", problem);
    if (addOn.licence === "perpetual" && addOn.expiresAfterDays)
      refuse("expiresAfterDays", "A perpetual licence never expires.");
    if (addOn.licence === "usage" && addOn.limits.length === 0)
      refuse("limits", "A usage licence adds units to a meter. Add a limit with the meter's name.");
    if (repeats(addOn.limits.map(({ name }) => name))) refuse("limits", "Name each limit once.");
    if (addOn.maxQuantity < addOn.minQuantity)
      refuse("maxQuantity", "The maximum must not be below the minimum.");
  }, WHEN_FIELDS_VALID);

export type AddOnDefinition = z.infer<typeof addOnSchema>;

/**
 * Whether an add-on is billed every interval. A perpetual or expiring add-on is instead paid for once, and
 * outlives the plan that it was bought with.
 */
export const isRecurringAddOn = ({
  licence,
  expiresAfterDays,
}: Pick<AddOnDefinition, "licence" | "expiresAfterDays">): boolean =>
  licence !== "perpetual" && expiresAfterDays === null;

export const bundleSchema = z
  .object({
    ...named,
    kind: z.enum(keysOf(BUNDLE_KINDS)),
    /** The add-ons in the bundle. A fixed bundle always contains the `max` quantity of each. */
    items: z
      .array(z.object({ addOn: handleField, min: countField(0, 1000), max: quantityField }))
      .min(1, "Add an add-on.")
      .max(50),
    /** `minCount` and `maxCount` limit the total quantity across all of the bundle's items. */
    minCount: quantityField,
    maxCount: quantityField.nullable(),
    pricing: z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("flat"), amount: decimalField(3, "99.00") }),
      z.object({ kind: z.literal("discount"), percent: percentField }),
      z.object({ kind: z.literal("highest_free") }),
    ]),
    /** A progressive bundle's discounts: with `from` items or more, `percent` replaces the base discount. */
    steps: z.array(z.object({ from: countField(2, 1000), percent: percentField })).max(10),
    requires: handles,
    excludes: handles,
  })
  .overwrite((bundle) =>
    bundle.kind === "fixed"
      ? {
          ...bundle,
          minCount: 1,
          maxCount: null,
          items: bundle.items.map((item) => ({ ...item, min: item.max })),
        }
      : bundle,
  )
  .superRefine(({ kind, items, minCount, maxCount, pricing, steps, currency }, check) => {
    const refuse = (path: string, message: string) =>
      check.addIssue({ code: "custom", path: path.split("."), message });
    const [least, most] = (["min", "max"] as const).map((end) =>
      items.reduce((count, item) => count + item[end], 0),
    ) as [number, number];
    if (repeats(items.map(({ addOn }) => addOn))) refuse("items", "List each add-on once.");
    if (items.some(({ min, max }) => max < min))
      refuse("items", "An item's maximum must not be below its minimum.");
    if (most < minCount)
      refuse("minCount", `The bundle's items add up to at most ${most}. Lower this minimum, or add items.`);
    if (maxCount !== null && maxCount < Math.max(least, minCount))
      refuse("maxCount", "The maximum must not be below the minimum.");
    const problem = pricing.kind === "flat" && amountProblem(pricing.amount, currency);
    if (problem) refuse("pricing.amount", problem);
    if (pricing.kind === "highest_free" && Math.max(least, minCount) < 2)
      refuse("pricing.kind", "Ask for at least two items, or the only one would be free.");
    if (kind !== "progressive" && steps.length > 0) refuse("steps", "Only a progressive bundle has steps.");
    if (kind !== "progressive") return;
    if (pricing.kind !== "discount")
      return refuse(
        "pricing.kind",
        "A progressive bundle must be priced as a discount on the sum of its items.",
      );
    const grows = steps.every(({ from, percent }, index) => {
      const before = steps[index - 1] ?? { from: 1, percent: pricing.percent };
      return from > before.from && new Big(percent).gt(before.percent);
    });
    if (steps.length === 0 || !grows)
      refuse("steps", "Give steps that each start at a higher count, with a higher discount.");
  }, WHEN_FIELDS_VALID);

export type BundleDefinition = z.infer<typeof bundleSchema>;

const picks = z
  .array(z.object({ addOn: handleField, quantity: quantityField.default(1) }))
  .max(50)
  .default([]);

export const selectionSchema = z.object({
  bundles: z
    .array(z.object({ bundle: handleField, items: picks.describe("Left out for a fixed bundle") }))
    .max(10)
    .default([]),
  addOns: picks.describe("At their list prices"),
  fingerprint: z
    .string()
    .max(100)
    .optional()
    .describe("Of the resolution that was shown. An offer is refused if that has changed"),
});

/** A merchant's selection of bundles and single add-ons. */
export type AddOnSelection = z.infer<typeof selectionSchema>;
export type SelectedAddOn = AddOnSelection["addOns"][number];

/** Whether a selection contains at least one bundle or add-on. */
export const hasSelection = (selection: AddOnSelection | undefined): selection is AddOnSelection =>
  selection !== undefined && selection.bundles.length + selection.addOns.length > 0;

export const quantityOf = (picks: readonly SelectedAddOn[], handle: string): number =>
  picks.reduce((count, { addOn, quantity }) => count + (addOn === handle ? quantity : 0), 0);
