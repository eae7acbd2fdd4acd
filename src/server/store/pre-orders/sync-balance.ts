import { Refusal } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import { balanceStatusAfter } from "@/domain/store-billing/balance-lifecycle";
import { balanceFailedMail } from "@/domain/store-billing/mails";
import { addDays, earliest, MINUTE_MS } from "@/domain/time";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { adminFor } from "@/server/gateway/clients";
import { sendInBackground } from "@/server/gateway/operations";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { OrderBalance } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import { defineJob } from "@/server/platform/queue";
import { findStore, queueStoreMail, type StoreWithMerchant } from "@/server/store/access";
import {
  type DeferredOrder,
  type MandateOutcome,
  readDeferredOrder,
  readMandateOutcome,
} from "@/shopify/admin/deferred-orders";
import { ignoreShopifyFault } from "@/shopify/errors";
import { collectBalanceOperation } from "./operations";
import { advanceBalance, balanceIdInput, loadBalance } from "./stored-balance";

// Collects a pre-order balance once it is due, and follows the payment until it succeeds or fails.

const PAYMENT_POLL_MS = MINUTE_MS;

const NO_MANDATE = "The order has no saved payment method.";

async function startCollection(
  tx: Tx,
  ctx: Context,
  balance: OrderBalance,
  { mandateId }: DeferredOrder,
): Promise<OrderBalance> {
  const { id, merchantId, orderId, orderName } = balance;
  if (!mandateId && balance.status === "failed") throw new Refusal("conflict", NO_MANDATE);
  if (!mandateId) return advanceBalance(tx, ctx, balance, "fail", NO_MANDATE);
  const attempts = balance.attempts + 1;
  const key = `balance of order ${orderId}, try ${attempts}`;
  await sendInBackground(
    tx,
    ctx,
    { merchantId, key },
    {
      kind: collectBalanceOperation,
      input: { orderId, mandateId, idempotencyKey: sha256(key).slice(0, 32) },
      subjectId: id,
      summary: `Collection of ${formatMoney(amountOf(balance))} for order ${orderName}`,
    },
  );
  return tx.orderBalance.update({
    where: { id },
    data: { attempts, status: "collecting", paymentReference: null, problem: null, isSetAside: false },
  });
}

/** Returns the reason that a balance cannot be collected now, or null if it can. */
export function whyNotCollected(
  { biller }: Pick<StoreWithMerchant, "biller">,
  { status, payableAt }: OrderBalance,
  now: Date,
): string | null {
  if (!balanceStatusAfter(status, "collect")) return `This balance is ${status.replace("_", " ")}.`;
  if (biller !== "tallyhouse") return "The app does this merchant's billing.";
  return payableAt && payableAt <= now ? null : "This balance is not due yet.";
}

/** Updates a balance from its order and payment at Shopify, and queues an e-mail if the payment failed. */
async function updateFromOrder(
  tx: Tx,
  ctx: Context,
  store: StoreWithMerchant,
  known: OrderBalance,
  order: DeferredOrder,
  payment: MandateOutcome | null,
): Promise<OrderBalance> {
  const { outstanding, cancelledAt, payableAt } = order;
  if (known.status === "collecting") {
    if (payment?.outcome === "failed") {
      await queueStoreMail(
        tx,
        ctx,
        store.merchant,
        known.isErased ? null : order.email,
        balanceFailedMail(store.merchant, order.name, outstanding, order.payUrl),
      );
      return advanceBalance(tx, ctx, known, "fail", payment.why);
    }
    // A paid-off order counts as collected only if Shopify accepted Tallyhouse's payment. Otherwise something
    // else paid the order.
    const isPaidOff = known.paymentReference !== null && !cancelledAt && outstanding.minor <= 0n;
    return payment?.outcome === "paid" || isPaidOff ? advanceBalance(tx, ctx, known, "succeed") : known;
  }
  if (cancelledAt || outstanding.minor <= 0n)
    return advanceBalance(tx, ctx, known, cancelledAt ? "cancel" : "find_paid");
  return balanceStatusAfter(known.status, "collect")
    ? tx.orderBalance.update({
        where: { id: known.id },
        data: {
          amount: outstanding.minor,
          payableAt,
          ...(known.status === "scheduled" && { problem: null }),
        },
      })
    : known;
}

const ORDER_NOT_VISIBLE =
  "Shopify does not show the order. An order over 60 days old needs the scope read_all_orders.";

/**
 * Updates a balance whose order Shopify no longer shows. A payment that is under way can still succeed or
 * fail. Any other balance waits until the app has the scope read_all_orders.
 */
function updateWithoutOrder(
  tx: Tx,
  ctx: Context,
  known: OrderBalance,
  payment: MandateOutcome | null,
): Promise<OrderBalance> {
  if (payment?.outcome === "paid") return advanceBalance(tx, ctx, known, "succeed");
  if (payment?.outcome === "failed") return advanceBalance(tx, ctx, known, "fail", payment.why);
  return tx.orderBalance.update({
    where: { id: known.id },
    data: known.status === "scheduled" ? { problem: ORDER_NOT_VISIBLE } : {},
  });
}

function nextSyncTime({ status, payableAt }: OrderBalance, now: Date): Date | null {
  if (status === "collecting") return new Date(now.getTime() + PAYMENT_POLL_MS);
  if (!balanceStatusAfter(status, "collect")) return null;
  return earliest([payableAt && payableAt > now ? payableAt : null, addDays(now, 1)]);
}

/**
 * Syncs a balance from Shopify, and starts its collection if it is due. `seenAttempts` is given when a person
 * asks for the collection, and must equal the stored number of attempts.
 */
export async function syncAndCollectBalance(
  caller: Context,
  id: string,
  seenAttempts?: number,
): Promise<void> {
  const ctx = { ...caller, actor: SYSTEM_ACTOR };
  const seen = await loadBalance(ctx.db, id);
  const { merchantId, orderId, paymentReference } = seen;
  const admin = await adminFor(ctx, merchantId);
  // Fetch the payment before the order, so that the order is at least as recent as the payment's outcome.
  const payment =
    seen.status === "collecting" && paymentReference
      ? await readMandateOutcome(admin, orderId, paymentReference)
      : null;
  const order = await readDeferredOrder(admin, orderId);
  await ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    const [now, store, known] = [ctx.clock.now(), await findStore(tx, merchantId), await loadBalance(tx, id)];
    if (!store || known.attempts !== seen.attempts || known.status !== seen.status) return;
    let balance = await (order
      ? updateFromOrder(tx, ctx, store, known, order, payment)
      : updateWithoutOrder(tx, ctx, known, payment));
    const isOursToCollect =
      balance.status === "scheduled" && balance.payableAt !== null && balance.payableAt >= store.billsFrom;
    const isRequestedByStaff = seenAttempts === known.attempts;
    if (order && (isOursToCollect || isRequestedByStaff) && !whyNotCollected(store, balance, now))
      balance = await startCollection(tx, isRequestedByStaff ? caller : ctx, balance, order);
    await tx.orderBalance.update({ where: { id }, data: { dueAt: nextSyncTime(balance, now) } });
  });
}

export const collectBalanceJob = defineJob({
  name: "pre_orders_follow",
  input: balanceIdInput,
  async run(ctx, { id }) {
    if (await ctx.db.orderBalance.count({ where: { id } }))
      await ignoreShopifyFault(syncAndCollectBalance(ctx, id));
  },
});
