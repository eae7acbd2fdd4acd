import { LAST_REPORT_BEFORE_MS } from "@/domain/app-pricing/contract";
import { CONNECTION_STATES, type ConnectionState, isPassing, isShut } from "@/domain/connection";
import { REPLACEMENT_GRACE_MS } from "@/domain/subscriptions/choose-in-force";
import { isLive, lapsesAt } from "@/domain/subscriptions/lifecycle";
import { addDays, HOUR_MS, MINUTE_MS } from "@/domain/time";
import { changeDetails } from "@/server/merchants/save-merchant";
import { setBlock } from "@/server/merchants/set-block";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifyFault } from "@/shopify/errors";
import type { Billing } from "./load-billing";

/** A hiccup shows on the merchant's page and stays out of their history. */
async function recordChange(
  tx: Tx,
  ctx: Context,
  { merchant, install }: Billing,
  state: ConnectionState,
  detail?: string,
): Promise<void> {
  const was = install?.state ?? "unchecked";
  const isNews =
    state === "ok" ? was !== "unchecked" && (!isPassing(was) || merchant.block !== null) : !isPassing(state);
  if (was === state || !isNews) return;
  const summary =
    state === "ok" ? "Shopify answers for this shop again" : `${CONNECTION_STATES[state].label}. ${detail}`;
  await record(tx, ctx, {
    kind: `connection.${state}`,
    summary,
    merchantId: merchant.id,
    succeeded: state === "ok",
  });
}

/** Subscriptions stay as they were last read: an error is never taken for a cancellation. */
export async function noteFault(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  { state, message }: ShopifyFault,
): Promise<void> {
  const merchantId = billing.merchant.id;
  const now = ctx.clock.now();
  const syncDueAt = new Date(now.getTime() + (isPassing(state) ? 10 * MINUTE_MS : 6 * HOUR_MS));
  await tx.install.update({
    where: { merchantId },
    data: { state, stateDetail: message, checkedAt: now, syncDueAt },
  });
  if (isShut(state)) await setBlock(tx, ctx, billing.merchant, "frozen");
  await recordChange(tx, ctx, billing, state, message);
}

export async function noteShop(tx: Tx, ctx: Context, billing: Billing, { shop }: ShopBilling): Promise<void> {
  const { merchant, install } = billing;
  const now = ctx.clock.now();
  const isTaken =
    merchant.shopId !== shop.id && (await tx.merchant.count({ where: { shopId: shop.id } })) > 0;
  const hasChanged = (last: string | null | undefined, current: string) => Boolean(last) && last !== current;
  await changeDetails(tx, ctx, merchant, {
    name:
      merchant.name === merchant.domain || hasChanged(install?.shopName, shop.name) ? shop.name : undefined,
    email:
      (!install?.shopEmail && !merchant.email) || hasChanged(install?.shopEmail, shop.email)
        ? shop.email
        : undefined,
    shopId: isTaken ? undefined : shop.id,
  });
  await tx.install.update({
    where: { merchantId: merchant.id },
    data: {
      state: "ok",
      stateDetail: null,
      checkedAt: now,
      syncedAt: now,
      currency: shop.currency,
      isDevelopment: shop.isDevelopment,
      shopName: shop.name,
      shopEmail: shop.email,
    },
  });
  await recordChange(tx, ctx, billing, "ok");
}

const POLL_EVERY_MS = HOUR_MS;

/** The next moment at which something changes without a webhook, and at the latest tomorrow. */
export function nextSyncAt({ merchant, subscriptions }: Billing, now: Date): Date {
  const contractEnds = subscriptions.flatMap(
    (each) => (isLive(each) && each.contract && each.periodEnd) || [],
  );
  const polls =
    merchant.billingMode === "app_pricing"
      ? [
          new Date(now.getTime() + POLL_EVERY_MS),
          ...contractEnds.map((end) => new Date(end.getTime() - LAST_REPORT_BEFORE_MS)),
        ]
      : [];
  const moments = [
    ...polls,
    merchant.trialEndsAt,
    ...merchant.agreements.flatMap(({ effectiveFrom, endsAt }) => [effectiveFrom, endsAt]),
    ...subscriptions.map((each) =>
      each.status === "pending"
        ? lapsesAt(each)
        : isLive(each)
          ? each.periodEnd
          : each.endedAt && new Date(each.endedAt.getTime() + REPLACEMENT_GRACE_MS),
    ),
  ];
  return moments.reduce<Date>(
    (next, moment) => (moment && moment > now && moment < next ? moment : next),
    addDays(now, 1),
  );
}
