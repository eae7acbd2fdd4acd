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
import { loadCatalog, lockCatalog } from "./load-catalog";

export interface Quote extends ResolvedSelection {
  /** Equal exactly when the lines are. */
  fingerprint: string;
}

export const quoteRequest = z.object({
  selection: selectionSchema,
  merchantId: z.uuid().optional(),
  /** The day from which recorded terms are to hold. */
  startsOn: z.iso.date().optional(),
  currency: currencyField.optional(),
  isAnnual: z.boolean().default(false),
  meters: z.array(z.string().max(100)).max(20).nullable().default(null),
});

export async function quoteExtras(
  db: Tx,
  now: Date,
  { selection, merchantId, startsOn, ...buyer }: z.infer<typeof quoteRequest>,
): Promise<Quote> {
  const agreements = merchantId ? (await loadMerchant(db, merchantId)).agreements : [];
  const replaced = startsOn ? oneTimeAddOnsStartingAt(agreements, startOfDay(startsOn)) : [];
  // One that is paid once and has yet to begin is theirs too.
  const holds = grantsOf(agreements)
    .filter(({ line, until }) => (!until || until > now) && !replaced.includes(line))
    .map(({ line }) => line);
  const catalog = await loadCatalog(
    db,
    now,
    merchantId,
    replaced.map(({ id }) => id),
  );
  const resolution = resolveSelection(catalog, selection, { ...buyer, holds });
  return { ...resolution, fingerprint: sha256(JSON.stringify(resolution.lines)).slice(0, 32) };
}

/** The lines of an offer on these terms, or a refusal with every violation. In a transaction, their stock is held until it ends. */
export async function resolveExtras(
  tx: Tx,
  now: Date,
  merchantId: string,
  terms: Terms,
  selection: AddOnSelection | undefined,
  startsOn?: string,
): Promise<AddOnLine[]> {
  if (!hasSelection(selection)) return [];
  await lockCatalog(tx);
  const { lines, violations, fingerprint } = await quoteExtras(tx, now, {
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
      "An add-on or a bundle has changed since its price was shown. Look again.",
      "extras",
    );
  return lines.map((line) => ({ ...line, id: randomUUID() }));
}
