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
import { type ListedAddOn, type ListedBundle, loadAddOnCatalog, lockAddOnCatalog } from "./load-catalog";

// Saves add-ons and bundles. An edit affects only future offers, because merchants hold their own copies.

/**
 * The version that the form was opened on, which detects a concurrent edit. It is zero for a new add-on or
 * bundle.
 */
const version = z.number().int().min(0);

export const saveAddOnInput = z.object({ addOn: addOnSchema, version });
export const saveBundleInput = z.object({ bundle: bundleSchema, version });
export const archiveAddOnInput = z.object({
  kind: z.enum(["addOn", "bundle"]),
  handle: handleField,
  archived: z.boolean(),
});

/**
 * Refuses a save if the handle or name is taken, or if someone else has edited the definition. Returns the
 * stored definition that the save replaces, if any.
 */
function checkSaveConflicts<Row extends ListedAddOn | ListedBundle>(
  rows: readonly Row[],
  { handle, name }: AddOnDefinition | BundleDefinition,
  seenVersion: number,
): Row | undefined {
  const before = rows.find((row) => row.handle === handle);
  if (before && seenVersion === 0) throw new Refusal("conflict", `${before.name} has this handle.`, "handle");
  if ((before?.version ?? 0) !== seenVersion)
    throw new Refusal("conflict", "Someone else has edited this. Reload to see their changes.");
  if (rows.some((row) => row !== before && row.name.toLowerCase() === name.toLowerCase()))
    throw new Refusal("conflict", "This name is already in use. Choose another name.", "name");
  return before;
}

function upsertArgs(definition: AddOnDefinition | BundleDefinition, seenVersion: number) {
  const { handle, name } = definition;
  const data = { name, definition, version: seenVersion + 1 };
  return { where: { handle }, create: { handle, ...data }, update: data };
}

function auditSave(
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
  { addOn, version: seenVersion }: z.infer<typeof saveAddOnInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockAddOnCatalog(tx);
    const { addOns, bundles } = await loadAddOnCatalog(tx, ctx.clock.now());
    const before = checkSaveConflicts(addOns, addOn, seenVersion);
    checkAddOn(
      [addOn, ...addOns.filter((other) => other !== before)],
      bundles.filter(({ archived }) => !archived),
      addOn,
    );
    if (before && addOn.stock !== null && addOn.stock < before.taken)
      throw new Refusal(
        "invalid",
        `${before.taken} are granted or reserved already, so the stock cannot be lower than that.`,
        "stock",
      );
    await tx.addOn.upsert(upsertArgs(addOn, seenVersion));
    await auditSave(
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
  { bundle, version: seenVersion }: z.infer<typeof saveBundleInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockAddOnCatalog(tx);
    const { addOns, bundles } = await loadAddOnCatalog(tx, ctx.clock.now());
    const before = checkSaveConflicts(bundles, bundle, seenVersion);
    checkBundle(addOns, bundle);
    await tx.bundle.upsert(upsertArgs(bundle, seenVersion));
    await auditSave(
      tx,
      ctx,
      `the bundle ${bundle.name}`,
      before && describeBundle(before, addOns),
      describeBundle(bundle, addOns),
    );
  });
}

export async function setAddOnOrBundleArchived(
  ctx: Context,
  { kind, handle, archived }: z.infer<typeof archiveAddOnInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockAddOnCatalog(tx);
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
