// The changes that other folders may make to a subscription. Call each under the merchant's lock.

import { asSubscription, type StoredSubscription } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import type { Prisma, Subscription } from "@/server/platform/generated/client";

export async function addSubscription(
  tx: Tx,
  data: Prisma.SubscriptionUncheckedCreateInput,
): Promise<StoredSubscription> {
  return asSubscription(await tx.subscription.create({ data }));
}

async function update(tx: Tx, id: string, data: Prisma.SubscriptionUpdateInput): Promise<StoredSubscription> {
  return asSubscription(await tx.subscription.update({ where: { id }, data }));
}

type Ending = Pick<Subscription, "endedAt"> & Partial<Pick<Subscription, "withdrawnAt" | "isMissing">>;

export const markCancelled = (tx: Tx, id: string, ending: Ending): Promise<StoredSubscription> =>
  update(tx, id, { ...ending, status: "cancelled" });

/** Records that Tallyhouse has withdrawn an offer. Its link may go on working at Shopify. */
export const markWithdrawn = (tx: Tx, id: string, withdrawnAt: Date): Promise<StoredSubscription> =>
  update(tx, id, { withdrawnAt });

/**
 * Records that Shopify left a subscription out of its answer, which does not prove that the subscription has
 * ended.
 */
export const markMissing = (tx: Tx, id: string): Promise<StoredSubscription> =>
  update(tx, id, { isMissing: true });

/** Records whether a cancellation asks Shopify to credit the unused days. */
export const setProrated = (tx: Tx, id: string, prorated: boolean): Promise<StoredSubscription> =>
  update(tx, id, { prorated });

/** Sets or clears the message that staff see on the merchant's page until they dismiss it. */
export const setAlert = (tx: Tx, id: string, alert: string | null): Promise<StoredSubscription> =>
  update(tx, id, { alert });
