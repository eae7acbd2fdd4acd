import { z } from "zod";
import { checkAddOn, checkBundle } from "@/domain/add-ons/check-catalog";
import {
  type AddOnDefinition,
  addOnSchema,
  type BundleDefinition,
  bundleSchema,
} from "@/domain/add-ons/definitions";
import { describeAddOn, describeBundle } from "@/domain/add-ons/describe";
import { Refusal } from "@/domain/errors";
import { handleField } from "@/domain/fields";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { type ListedAddOn, type ListedBundle, loadCatalog, lockCatalog } from "./load-catalog";

// An edit changes what is offered from now on. Merchants hold their own copies.

/** As the form was opened on it. Zero for a new one. */
const version = z.number().int().min(0);

export const addOnSave = z.object({ addOn: addOnSchema, version });
export const bundleSave = z.object({ bundle: bundleSchema, version });
export const archiving = z.object({
  kind: z.enum(["addOn", "bundle"]),
  handle: handleField,
  archived: z.boolean(),
});

function predecessorIn<Row extends ListedAddOn | ListedBundle>(
  rows: readonly Row[],
  { handle, name }: AddOnDefinition | BundleDefinition,
  seen: number,
): Row | undefined {
  const before = rows.find((row) => row.handle === handle);
  if (before && seen === 0) throw new Refusal("conflict", `${before.name} has this handle.`, "handle");
  if ((before?.version ?? 0) !== seen)
    throw new Refusal("conflict", "Someone else has edited this. Reload to see their changes.");
  if (rows.some((row) => row !== before && row.name.toLowerCase() === name.toLowerCase()))
    throw new Refusal("conflict", "Another has this name.", "name");
  return before;
}

function upsertOf(definition: AddOnDefinition | BundleDefinition, seen: number) {
  const { handle, name } = definition;
  const data = { name, definition, version: seen + 1 };
  return { where: { handle }, create: { handle, ...data }, update: data };
}

function recordSave(
  tx: Tx,
  ctx: Context,
  what: string,
  before: LabelledValues | undefined,
  after: LabelledValues,
): Promise<void> {
  return audit(
    tx,
    ctx,
    before
      ? { kind: "add_on.edited", summary: `Edited ${what}`, ...changedValues(before, after) }
      : { kind: "add_on.created", summary: `Created ${what}`, after },
  );
}

export async function saveAddOn(
  ctx: Context,
  { addOn, version: seen }: z.infer<typeof addOnSave>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockCatalog(tx);
    const { addOns, bundles } = await loadCatalog(tx, ctx.clock.now());
    const before = predecessorIn(addOns, addOn, seen);
    checkAddOn(
      [addOn, ...addOns.filter((other) => other !== before)],
      bundles.filter(({ archived }) => !archived),
      addOn,
    );
    if (before && addOn.stock !== null && addOn.stock < before.taken)
      throw new Refusal("invalid", `${before.taken} are granted or reserved already.`, "stock");
    await tx.addOn.upsert(upsertOf(addOn, seen));
    await recordSave(
      tx,
      ctx,
      `the add-on ${addOn.name}`,
      before && describeAddOn(before),
      describeAddOn(addOn),
    );
  });
}

export async function saveBundle(
  ctx: Context,
  { bundle, version: seen }: z.infer<typeof bundleSave>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockCatalog(tx);
    const { addOns, bundles } = await loadCatalog(tx, ctx.clock.now());
    const before = predecessorIn(bundles, bundle, seen);
    checkBundle(addOns, bundle);
    await tx.bundle.upsert(upsertOf(bundle, seen));
    await recordSave(
      tx,
      ctx,
      `the bundle ${bundle.name}`,
      before && describeBundle(before, addOns),
      describeBundle(bundle, addOns),
    );
  });
}

export async function setArchived(
  ctx: Context,
  { kind, handle, archived }: z.infer<typeof archiving>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockCatalog(tx);
    const change = { where: { handle, archived: !archived }, data: { archived } };
    const [changed] = await (kind === "addOn"
      ? tx.addOn.updateManyAndReturn(change)
      : tx.bundle.updateManyAndReturn(change));
    if (changed)
      await audit(tx, ctx, {
        kind: archived ? "add_on.archived" : "add_on.restored",
        summary: `${archived ? "Archived" : "Restored"} the ${kind === "addOn" ? "add-on" : "bundle"} ${changed.name}`,
      });
  });
}
