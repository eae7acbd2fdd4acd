import { randomUUID } from "node:crypto";
import { z } from "zod";
import { buyerFromTerms } from "@/domain/add-ons/catalog";
import { type AddOnSelection, hasSelection, selectionSchema } from "@/domain/add-ons/definitions";
import type { AddOnLine } from "@/domain/add-ons/lines";
import { type ResolvedSelection, resolveSelection } from "@/domain/add-ons/resolve";
import { Refusal } from "@/domain/errors";
import { currencyField } from "@/domain/fields";
import { grantsOf, oneTimeAddOnsStartingAt } from "@/domain/merchants/grants";
import type { Terms } from "@/domain/plans/terms";
import { startOfDay } from "@/domain/time";
import { loadMerchant } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";
import { loadAddOnCatalog, lockAddOnCatalog } from "./load-catalog";

export interface AddOnQuote extends ResolvedSelection {
  /** A hash of the quote's lines, which shows whether they have changed since the quote was displayed. */
  fingerprint: string;
}

export const addOnQuoteRequest = z.object({
  selection: selectionSchema,
  merchantId: z.uuid().optional(),
  /** The day on which the terms take effect, if staff are recording terms instead of making an offer. */
  startsOn: z.iso.date().optional(),
  currency: currencyField.optional(),
  isAnnual: z.boolean().default(false),
  meters: z.array(z.string().max(100)).max(20).nullable().default(null),
});

/** Prices a selection of add-ons and bundles, and lists the rules that it violates. Nothing is reserved. */
export async function quoteAddOns(
  db: Tx,
  now: Date,
  { selection, merchantId, startsOn, ...buyer }: z.infer<typeof addOnQuoteRequest>,
): Promise<AddOnQuote> {
  const agreements = merchantId ? (await loadMerchant(db, merchantId)).agreements : [];
  const replaced = startsOn ? oneTimeAddOnsStartingAt(agreements, startOfDay(startsOn)) : [];
  // The merchant also counts as holding a one-time add-on that has not started yet.
  const holds = grantsOf(agreements)
    .filter(({ line, until }) => (!until || until > now) && !replaced.includes(line))
    .map(({ line }) => line);
  const catalog = await loadAddOnCatalog(
    db,
    now,
    merchantId,
    replaced.map(({ id }) => id),
  );
  const resolution = resolveSelection(catalog, selection, { ...buyer, holds });
  return { ...resolution, fingerprint: sha256(JSON.stringify(resolution.lines)).slice(0, 32) };
}

/**
 * Returns the add-on lines for an offer on these terms, or throws a refusal that lists every violation. The
 * catalog stays locked until the transaction ends, so that nobody else can take the stock meanwhile.
 */
export async function resolveAddOnLines(
  tx: Tx,
  now: Date,
  merchantId: string,
  terms: Terms,
  selection: AddOnSelection | undefined,
  startsOn?: string,
): Promise<AddOnLine[]> {
  if (!hasSelection(selection)) return [];
  await lockAddOnCatalog(tx);
  const { lines, violations, fingerprint } = await quoteAddOns(tx, now, {
    selection,
    merchantId,
    startsOn,
    ...buyerFromTerms(terms),
  });
  if (violations.length > 0)
    throw new Refusal("invalid", violations.map(({ message }) => message).join(" "), "extras");
  if ((selection.fingerprint ?? fingerprint) !== fingerprint)
    throw new Refusal(
      "conflict",
      "An add-on or a bundle has changed since its price was shown. Reload and check the new price.",
      "extras",
    );
  return lines.map((line) => ({ ...line, id: randomUUID() }));
}
