import { isDeepStrictEqual } from "node:util";
import { GRANTED_STATUSES } from "@/domain/add-ons/lifecycle";
import { type Grant, grantsOf, isGrantActiveAt } from "@/domain/merchants/grants";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { earliest } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import { discardDeliveries } from "@/server/accounts/outbox";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { provisionEntitlement } from "./provision";
import {
  advanceEntitlement,
  isCarriedOverAs,
  loadEntitlements,
  type StoredEntitlement,
} from "./stored-entitlement";

function mayStillBegin({ subscriptions }: Billing, { subscriptionId }: StoredEntitlement): boolean {
  const offer = subscriptions.find(({ id }) => id === subscriptionId);
  return offer !== undefined && (isLive(offer) || offer.status === "creating" || offer.status === "pending");
}

async function saveGrantDates(
  tx: Tx,
  entitlement: StoredEntitlement,
  grant: Grant | undefined,
  now: Date,
): Promise<StoredEntitlement> {
  const [startsAt, endsAt] = [grant?.from ?? null, grant?.until ?? null];
  const dates = {
    startsAt,
    endsAt,
    dueAt: earliest([startsAt, endsAt].filter((time) => time && time > now)),
  };
  const dated = { ...entitlement, ...dates };
  if (!isDeepStrictEqual(dated, entitlement))
    await tx.entitlement.update({ where: { id: entitlement.id }, data: dates });
  return dated;
}

/**
 * Grants, ends and releases a merchant's entitlements so that they match the merchant's agreements and
 * offers. Call it under the merchant's lock, whenever the agreements or offers may have changed.
 */
export async function updateEntitlements(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  const now = ctx.clock.now();
  const grants = grantsOf(billing.merchant.agreements);
  const beginning = [];
  const endedActive = [];

  for (const known of await loadEntitlements(tx, billing.merchant.id)) {
    const grant = grants.find(({ line }) => line.id === known.id);
    const entitlement = await saveGrantDates(tx, known, grant, now);
    const isGranted = GRANTED_STATUSES.includes(known.status);
    if (grant && isGrantActiveAt(grant, now)) {
      if (!isGranted) beginning.push(entitlement);
    } else if (isGranted) {
      await advanceEntitlement(tx, ctx, entitlement, "end");
      await discardDeliveries(tx, { id: known.id, status: { not: "delivered" } });
      if (known.status === "active") endedActive.push(known);
    } else if (known.status === "reserved" && !(grant ? grant.from > now : mayStillBegin(billing, known))) {
      await advanceEntitlement(tx, ctx, entitlement, "release");
    }
  }

  for (const entitlement of beginning) {
    const pending = await advanceEntitlement(tx, ctx, entitlement, "grant");
    // An add-on that a change of plan keeps is already set up in the app. Activate it directly, so that the
    // merchant does not lose it for a moment.
    const kept = endedActive.findIndex((old) => isCarriedOverAs(old, pending));
    if (kept === -1)
      await provisionEntitlement(
        tx,
        ctx,
        billing.merchant.domain,
        pending,
        entitlement.status === "reserved",
      );
    else {
      endedActive.splice(kept, 1);
      await advanceEntitlement(tx, ctx, pending, "activate");
    }
  }
}
