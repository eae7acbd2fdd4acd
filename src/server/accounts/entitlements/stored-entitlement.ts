import { isDeepStrictEqual } from "node:util";
import {
  type EntitlementStatus,
  type EntitlementStep,
  entitlementStatusAfter,
  GRANTED_STATUSES,
} from "@/domain/add-ons/lifecycle";
import { type AddOnLine, addOnLineName } from "@/domain/add-ons/lines";
import { Refusal } from "@/domain/errors";
import type { MerchantWithTerms } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Entitlement } from "@/server/platform/generated/client";

export interface StoredEntitlement extends Omit<Entitlement, "line"> {
  line: AddOnLine;
}

export async function loadEntitlements(
  db: Tx,
  merchantId: string,
  statuses?: EntitlementStatus[],
): Promise<StoredEntitlement[]> {
  const rows = await db.entitlement.findMany({
    where: { merchantId, status: { in: statuses } },
    orderBy: [{ createdAt: "asc" }, { handle: "asc" }, { id: "asc" }],
  });
  return rows.map((row) => ({ ...row, line: row.line as AddOnLine }));
}

const benefitsOf = ({ line }: StoredEntitlement) => [line.addOn, line.quantity, line.features, line.limits];

/** Whether `next` is the same recurring add-on as `old`, carried over unchanged by a change of plan. */
export const isCarriedOverAs = (old: StoredEntitlement, next: StoredEntitlement): boolean =>
  old.recurs && next.recurs && isDeepStrictEqual(benefitsOf(old), benefitsOf(next));

export const hasAddOns = (holders: readonly { addOns?: readonly AddOnLine[] }[]): boolean =>
  holders.some(({ addOns }) => addOns?.length);

/**
 * Loads the unexpired add-ons that the merchant has agreed to, whether or not the app has activated them.
 */
export async function loadGrantedEntitlements(
  db: Tx,
  { id, agreements }: MerchantWithTerms,
  now: Date,
): Promise<StoredEntitlement[]> {
  if (!hasAddOns(agreements)) return [];
  const known = await loadEntitlements(db, id, [...GRANTED_STATUSES, "reserved"]);
  // A scheduled change of plan begins at midnight, but the sweep grants its add-ons up to a minute later. An
  // add-on that the change carries over stays in the result during that gap.
  const beginning = known.filter(
    ({ status, startsAt }) => status === "reserved" && startsAt && startsAt <= now,
  );
  return known.filter(
    (each) =>
      each.status !== "reserved" &&
      (!each.endsAt || each.endsAt > now || beginning.some((next) => isCarriedOverAs(each, next))),
  );
}

/** Returns an entitlement in the form in which the API and webhooks give it to the app. */
export function entitlementForApp({ line, status, startsAt, endsAt }: StoredEntitlement) {
  const { id, addOn, name, quantity, licence, features, limits } = line;
  return {
    id,
    addOn,
    name,
    quantity,
    licence,
    features,
    limits,
    status,
    startsAt: startsAt?.toISOString() ?? null,
    expiresAt: endsAt?.toISOString() ?? null,
  };
}

const STEP_SUMMARIES: Record<EntitlementStep, string> = {
  grant: "is granted",
  release: "is no longer reserved",
  activate: "is active",
  fail: "could not be set up",
  retry: "is sent to the app again",
  end: "has ended",
};

/**
 * Moves an entitlement one step through its lifecycle, and writes an audit entry. Call it under the
 * merchant's lock, with an entitlement that was loaded under that lock.
 */
export async function advanceEntitlement(
  tx: Tx,
  ctx: Context,
  entitlement: StoredEntitlement,
  step: EntitlementStep,
  problem: string | null = null,
): Promise<StoredEntitlement> {
  const { id, merchantId, line } = entitlement;
  const status = entitlementStatusAfter(entitlement.status, step);
  if (!status)
    throw new Refusal(
      "conflict",
      `This add-on is now ${entitlement.status}, which does not allow this action. Reload the page.`,
    );
  await tx.entitlement.update({ where: { id }, data: { status, problem } });
  await audit(tx, ctx, {
    kind: `add_on.${status}`,
    summary: `${addOnLineName(line)} ${STEP_SUMMARIES[step]}${problem ? `. ${problem}` : ""}`,
    merchantId,
    subjectId: id,
    succeeded: step !== "fail",
  });
  return { ...entitlement, status, problem };
}
