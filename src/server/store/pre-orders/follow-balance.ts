import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import { type BalanceStep, balanceStatusAfter } from "@/domain/store-billing/balance-lifecycle";
import { balanceFailedMail } from "@/domain/store-billing/mails";
import { addDays, earliest, MINUTE_MS } from "@/domain/time";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { adminFor, refuseOnFault } from "@/server/gateway/clients";
import { sendSoon } from "@/server/gateway/operations";
import { audit } from "@/server/platform/audit-log";
import { type Context, SYSTEM } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { OrderBalance } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import { defineJob } from "@/server/platform/queue";
import { findStore, queueStoreMail, requireStore, type Store, storeAdmin } from "@/server/store/access";
import {
  type DeferredOrder,
  type MandateOutcome,
  readDeferredOrder,
  readMandateOutcome,
} from "@/shopify/admin/deferred-orders";
import { ignoreShopifyFault } from "@/shopify/errors";
import { collectBalance } from "./operations";

// Collects what is left of an order once it is due, and follows the payment to its result.

const LOOK_AT_PAYMENT_MS = MINUTE_MS;

export const ofBalance = z.object({ id: z.uuid("This balance does not exist.") });
/** `attempts` is as the person saw it, so that a second click cannot charge again. */
export const balanceCollection = ofBalance.extend({ attempts: z.number().int() });

export const loadBalance = async (db: Tx, id: string): Promise<OrderBalance> =>
  orNotFound(await db.orderBalance.findUnique({ where: { id } }), "balance");

const NEWS: Partial<Record<BalanceStep, string>> = {
  succeed: "is collected",
  fail: "could not be collected",
  find_paid: "was paid another way",
  cancel: "is no longer due",
};

async function advance(
  tx: Tx,
  ctx: Context,
  balance: OrderBalance,
  step: BalanceStep,
  problem: string | null = null,
): Promise<OrderBalance> {
  const { id, merchantId, orderName } = balance;
  const status = balanceStatusAfter(balance.status, step);
  if (!status) return balance;
  const summary = `The balance of order ${orderName}, ${formatMoney(amountOf(balance))}, ${NEWS[step]}${problem ? `. ${problem}` : ""}`;
  await audit(tx, ctx, {
    kind: `pre_order.${status}`,
    summary,
    merchantId,
    subjectId: id,
    succeeded: step !== "fail",
  });
  return tx.orderBalance.update({ where: { id }, data: { status, problem } });
}

const NO_MANDATE = "The order has no saved payment method.";

async function collect(
  tx: Tx,
  ctx: Context,
  balance: OrderBalance,
  { mandateId }: DeferredOrder,
): Promise<OrderBalance> {
  const { id, merchantId, orderId, orderName } = balance;
  if (!mandateId && balance.status === "failed") throw new Refusal("conflict", NO_MANDATE);
  if (!mandateId) return advance(tx, ctx, balance, "fail", NO_MANDATE);
  const attempts = balance.attempts + 1;
  const key = `balance of order ${orderId}, try ${attempts}`;
  await sendSoon(
    tx,
    ctx,
    { merchantId, key },
    {
      kind: collectBalance,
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

/** Why a person cannot have it collected now, or null. */
export function whyNotCollected(
  { biller }: Pick<Store, "biller">,
  { status, payableAt }: OrderBalance,
  now: Date,
): string | null {
  if (!balanceStatusAfter(status, "collect")) return `This balance is ${status.replace("_", " ")}.`;
  if (biller !== "tallyhouse") return "The app does this merchant's billing.";
  return payableAt && payableAt <= now ? null : "It is not due yet.";
}

async function settle(
  tx: Tx,
  ctx: Context,
  store: Store,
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
      return advance(tx, ctx, known, "fail", payment.why);
    }
    // Unless Shopify has taken our payment, it is not what paid the order.
    const isPaidOff = known.paymentReference !== null && !cancelledAt && outstanding.minor <= 0n;
    return payment?.outcome === "paid" || isPaidOff ? advance(tx, ctx, known, "succeed") : known;
  }
  if (cancelledAt || outstanding.minor <= 0n)
    return advance(tx, ctx, known, cancelledAt ? "cancel" : "find_paid");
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

const UNSEEN = "Shopify does not show the order. One over 60 days old needs the scope read_all_orders.";

/** A payment that was begun can end after Shopify has stopped showing its order. The others wait for the scope. */
function settleUnseen(
  tx: Tx,
  ctx: Context,
  known: OrderBalance,
  payment: MandateOutcome | null,
): Promise<OrderBalance> {
  if (payment?.outcome === "paid") return advance(tx, ctx, known, "succeed");
  if (payment?.outcome === "failed") return advance(tx, ctx, known, "fail", payment.why);
  return tx.orderBalance.update({
    where: { id: known.id },
    data: known.status === "scheduled" ? { problem: UNSEEN } : {},
  });
}

function nextLook({ status, payableAt }: OrderBalance, now: Date): Date | null {
  if (status === "collecting") return new Date(now.getTime() + LOOK_AT_PAYMENT_MS);
  if (!balanceStatusAfter(status, "collect")) return null;
  return earliest([payableAt && payableAt > now ? payableAt : null, addDays(now, 1)]);
}

/** With `seenAttempts`, a person asks for it to be collected. */
async function followBalance(asker: Context, id: string, seenAttempts?: number): Promise<void> {
  const ctx = { ...asker, actor: SYSTEM };
  const seen = await loadBalance(ctx.db, id);
  const { merchantId, orderId, paymentReference } = seen;
  const admin = await adminFor(ctx, merchantId);
  // The payment first, so that the order is at least as new as its outcome.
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
      ? settle(tx, ctx, store, known, order, payment)
      : settleUnseen(tx, ctx, known, payment));
    const isOurs =
      balance.status === "scheduled" && balance.payableAt !== null && balance.payableAt >= store.billsFrom;
    const isAsked = seenAttempts === known.attempts;
    if (order && (isOurs || isAsked) && !whyNotCollected(store, balance, now))
      balance = await collect(tx, isAsked ? asker : ctx, balance, order);
    await tx.orderBalance.update({ where: { id }, data: { dueAt: nextLook(balance, now) } });
  });
}

export async function collectBalanceNow(
  ctx: Context,
  { id, attempts }: z.infer<typeof balanceCollection>,
): Promise<void> {
  const balance = await loadBalance(ctx.db, id);
  if (balance.attempts !== attempts) return;
  const obstacle = whyNotCollected(await requireStore(ctx.db, balance.merchantId), balance, ctx.clock.now());
  if (obstacle) throw new Refusal("conflict", obstacle);
  await storeAdmin(ctx, balance.merchantId, "preOrders");
  await followBalance(ctx, id, attempts).catch(refuseOnFault);
}

export const followBalanceJob = defineJob({
  name: "pre_orders_follow",
  input: ofBalance,
  async run(ctx, { id }) {
    if (await ctx.db.orderBalance.count({ where: { id } })) await ignoreShopifyFault(followBalance(ctx, id));
  },
});
