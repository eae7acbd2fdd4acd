import { splitAtCap } from "@/domain/invoices/headroom";
import { formatMoney, type Money, money, parseMoney, toDecimal } from "@/domain/money";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import { lookAgain } from "@/server/operations/follow-up";
import { conclude } from "@/server/operations/perform";
import { storeOperation } from "@/server/operations/store-operation";
import { lockOrders } from "@/server/orders/write-orders";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { type Billing, continuing, lockBilling } from "@/server/subscriptions/load-billing";
import { ARREARS_KEY, chargeUsage } from "./operations";
import { type Arrears, owedInArrears } from "./owed-in-arrears";

/** What fits under the headroom that Shopify last reported, and what must wait. */
function split(billing: Billing, { owed }: Arrears): { post: Money; keep: Money } {
  const subscription = continuing(billing);
  const cap =
    subscription?.status === "active" && !subscription.test && subscription.terms.currency === owed.currency
      ? subscription.terms.cap
      : null;
  return splitAtCap(
    owed,
    parseMoney(cap?.amount ?? "0", owed.currency),
    money(subscription?.balanceUsed ?? 0n, owed.currency),
  );
}

/** What `settleArrears` would charge now, if anything. */
export function dueOnSettlement(billing: Billing, arrears: readonly Arrears[]): Money | null {
  return arrears.map((each) => split(billing, each).post).find(({ minor }) => minor > 0n) ?? null;
}

export function describeSettlement(billing: Billing, arrears: readonly Arrears[]): string[] {
  return arrears.flatMap((each) => {
    const { post, keep } = split(billing, each);
    return [
      post.minor > 0n &&
        `${formatMoney(post)} of success fees is charged now, since the current subscription cannot be billed afterwards.`,
      keep.minor > 0n &&
        `${formatMoney(keep)} of success fees cannot be charged on the current subscription, and stays owed.`,
      each.blockedPeriods > 0 &&
        `The fees of ${plural(each.blockedPeriods, "period")} await an exchange rate, and stay owed.`,
    ].flatMap((sentence) => sentence || []);
  });
}

const unfinishedCharge = (db: Tx, merchantId: string): Promise<Operation | null> =>
  db.operation.findFirst({
    where: { merchantId, kind: chargeUsage.name, status: { notIn: ["succeeded", "dismissed"] } },
  });

async function storeSettlement(tx: Tx, ctx: Context, merchantId: string): Promise<Operation | null> {
  await lockOrders(tx, merchantId);
  const billing = await lockBilling(tx, merchantId);
  const twin = await unfinishedCharge(tx, merchantId);
  const subscription = continuing(billing);
  if (twin || !subscription?.usageLineItemId) return twin;

  const now = ctx.clock.now();
  const { currency } = subscription.terms;
  const owed = await owedInArrears(tx, billing.merchant, now);
  const arrears = owed.find((each) => each.owed.currency === currency);
  const price = dueOnSettlement(billing, owed);
  if (!arrears || !price) return null;

  // The key names the place in the merchant's account. It changes only when a person closes a charge as not made.
  const closed = await tx.operation.count({
    where: { merchantId, kind: chargeUsage.name, status: "dismissed" },
  });
  const key = `${ARREARS_KEY} after ${toDecimal(arrears.billed)} ${currency}, try ${closed + 1}`;
  const name = `Success fees up to ${formatDay(now)}`;
  const { id } = await tx.charge.create({
    data: {
      merchantId,
      subscriptionId: subscription.id,
      kind: "usage",
      status: "creating",
      isOurs: true,
      test: false,
      name,
      amount: price.minor,
      currency,
      createdAt: now,
    },
  });
  await tx.orderImport.updateMany({
    where: { merchantId, status: "imported", invoicedAt: null },
    data: { invoicedAt: now },
  });
  const input = {
    name,
    amount: toDecimal(price),
    currency,
    lineItemId: subscription.usageLineItemId,
    idempotencyKey: key,
  };
  return storeOperation(
    tx,
    ctx,
    { merchantId, key },
    { kind: chargeUsage, input, subjectId: id, summary: `Charge of ${formatMoney(price)} for success fees` },
  );
}

/**
 * Posts what is owed before a subscription is replaced or cancelled, as its line item cannot be billed afterwards.
 * An earlier charge that did not finish is finished first, under its own key.
 */
export async function settleArrears(ctx: Context, merchantId: string): Promise<void> {
  const earlier = await unfinishedCharge(ctx.db, merchantId);
  if (earlier) {
    await lookAgain(ctx, earlier);
    await conclude(ctx, earlier);
  }
  const operation = await ctx.db.$transaction((tx) => storeSettlement(tx, ctx, merchantId));
  if (operation) await conclude(ctx, operation);
}
