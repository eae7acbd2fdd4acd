// The changes that other folders may make to a merchant's row. Call each under the merchant's lock.

import type { ReferralRule } from "@/domain/orders/referral-rule";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { BillingMode, Merchant, Prisma, RestoreHold } from "@/server/platform/generated/client";

type NewMerchant = Pick<Prisma.MerchantCreateInput, "domain" | "name" | "email" | "shopId" | "platform">;

export function createMerchant(tx: Tx, { clock }: Context, details: NewMerchant): Promise<Merchant> {
  return tx.merchant.create({ data: { ...details, createdAt: clock.now() } });
}

const update = (tx: Tx, id: string, data: Prisma.MerchantUpdateInput): Promise<Merchant> =>
  tx.merchant.update({ where: { id }, data });

type BillingDates = Partial<Pick<Merchant, "billingStartsAt" | "billingEndsAt" | "anchors" | "trialEndsAt">>;

/** Moves the dates that periods are counted from, and has the next sweep bring the drafts up to date. */
export const setBillingDates = (tx: Tx, id: string, dates: BillingDates): Promise<Merchant> =>
  update(tx, id, { ...dates, closeDueAt: null });

/** Replaces the calendar of a merchant who has no invoice yet, so that every period is closed again. */
export const restartCalendar = (tx: Tx, id: string, dates: BillingDates): Promise<Merchant> =>
  update(tx, id, { ...dates, closedThrough: null, closeDueAt: null });

export const setTrialEnd = (tx: Tx, id: string, trialEndsAt: Date): Promise<Merchant> =>
  update(tx, id, { trialEndsAt });

export const setTrialLimits = (tx: Tx, id: string, trialLimits: Record<string, number>): Promise<Merchant> =>
  update(tx, id, { trialLimits });

export const saveBillingMode = (tx: Tx, id: string, billingMode: BillingMode): Promise<Merchant> =>
  update(tx, id, { billingMode });

export const setRestoreHold = (tx: Tx, id: string, restoreHold: RestoreHold | null): Promise<Merchant> =>
  update(tx, id, { restoreHold });

export const saveReferralRule = (tx: Tx, id: string, referralRule: ReferralRule): Promise<Merchant> =>
  update(tx, id, { referralRule });

/** Stores a hash of the state that was last sent to the app, so that the app is told only of changes. */
export const saveNotifiedStateHash = (tx: Tx, id: string, announced: string): Promise<Merchant> =>
  update(tx, id, { announced });

/** Replaces the name with the domain, and removes the e-mail address. */
export const eraseContactDetails = (tx: Tx, { id, domain }: Merchant): Promise<Merchant> =>
  update(tx, id, { name: domain, email: null });

/** Stores the order count that the merchant list shows. Call it under the lock on the merchant's orders. */
export const setOrderTally = (
  tx: Tx,
  id: string,
  tally: Pick<Merchant, "orderCount" | "lastOrderAt">,
): Promise<Merchant> => update(tx, id, tally);

/** Adds one order to the stored count. Call it under the lock on the merchant's orders. */
export async function tallyNewOrder(tx: Tx, id: string, placedAt: Date): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Merchant" SET "orderCount" = "orderCount" + 1, "lastOrderAt" = greatest("lastOrderAt", ${placedAt}) WHERE id = ${id}::uuid`;
}
