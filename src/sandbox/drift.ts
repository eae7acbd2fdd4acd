// Ways in which Shopify's records can come to differ from Tallyhouse's without a webhook.
import Big from "big.js";
import { bill, isRunning } from "./billing";
import { addCredit, payBill, salesOf, transact } from "./partner/earnings";
import type { Visit } from "./state";
import { check, DAY, gid, nextId } from "./state";

export const DRIFTS = [
  "foreign_usage",
  "lose_usage",
  "alter_usage",
  "repeat_sale",
  "alter_sale",
  "revive_subscription",
  "foreign_credit",
] as const;

function driftUsage(visit: Visit, kind: (typeof DRIFTS)[number]): void {
  const subscription = visit.shop.subscriptions.findLast(isRunning);
  check(subscription?.usage, "No subscription takes usage records.");
  const { usage } = subscription;
  const last = usage.records.at(-1);
  if (kind === "foreign_usage") {
    const record = {
      id: nextId(visit.shop),
      createdAt: visit.now,
      description: "Posted by something else",
      idempotencyKey: null,
      amount: "12",
    };
    usage.records.push(record);
    usage.used = new Big(usage.used).plus(record.amount).toFixed();
    bill(visit, "AppUsageSale", {
      ...subscription,
      id: gid("AppUsageRecord", record.id),
      name: record.description,
      amount: record.amount,
    });
    return;
  }
  check(last, "There is no usage record.");
  const change = kind === "lose_usage" ? new Big(last.amount).neg() : new Big(1);
  last.amount = change.plus(last.amount).toFixed();
  usage.used = change.plus(usage.used).toFixed();
  if (kind === "lose_usage") usage.records.pop();
  visit.shop.bill = visit.shop.bill.flatMap((line) => {
    if (line.unpaid?.chargeId !== gid("AppUsageRecord", last.id)) return line;
    return kind === "lose_usage" ? [] : { ...line, amount: last.amount };
  });
}

export function drift(visit: Visit, kind: (typeof DRIFTS)[number]): void {
  const { shop } = visit;
  if (kind === "foreign_credit") {
    addCredit(visit, {
      amount: "8",
      currency: shop.currency,
      description: "Given in the Partner Dashboard",
      test: false,
    });
  } else if (kind === "revive_subscription") {
    const cancelled = shop.subscriptions.findLast(({ status }) => status === "CANCELLED");
    check(cancelled, "No subscription has been cancelled.");
    Object.assign(cancelled, { status: "ACTIVE", periodEnd: visit.now + 30 * DAY });
  } else if (kind === "repeat_sale") {
    const sale = salesOf(shop).at(-1);
    check(sale, "Nothing has been paid.");
    transact(visit, sale);
  } else if (kind === "alter_sale") {
    const line = shop.bill.findLast(({ unpaid }) => unpaid);
    check(line, "Nothing is unpaid.");
    line.amount = new Big(line.amount).plus(1).toFixed();
    payBill(visit, true);
  } else driftUsage(visit, kind);
}
