// How a shop's bill becomes the Partner's transactions, and those become payouts.
import Big from "big.js";
import type { Shop, Visit } from "@/sandbox/state";
import { check, DAY, gid, nextId } from "@/sandbox/state";
import type { Credit, EventCharge, Organization, Transaction } from "./state";

const SHOP_PAYS_AFTER = 14 * DAY;
const CREDIT_APPLIES_AFTER = DAY;
const REVENUE_SHARE = "0.15";
const PROCESSING_FEE = "0.029";
const LARGEST_REFUND = 1000;

const decimals = new Map<string, number | undefined>();

export function rounded(amount: Big, currency: string): Big {
  if (!decimals.has(currency))
    decimals.set(
      currency,
      new Intl.NumberFormat("en", { style: "currency", currency }).resolvedOptions().maximumFractionDigits,
    );
  return amount.round(decimals.get(currency), Big.roundHalfUp);
}

export function logEvent({ shop, now }: Visit, type: string, charge?: EventCharge): void {
  shop.events.push({ id: `${shop.id}${shop.events.length}`, at: now, type, charge });
}

export function transact(
  { shop, now }: Visit,
  facts: Pick<Transaction, "type" | "chargeId" | "description" | "gross" | "currency" | "refundOf">,
): void {
  const part = (rate: string) => rounded(new Big(facts.gross).times(rate), facts.currency).toFixed();
  shop.transactions.push({
    ...facts,
    id: `${shop.id}${String(shop.transactions.length).padStart(7, "0")}`,
    at: now,
    shopifyFee: part(REVENUE_SHARE),
    // The processing fee is not given back.
    processingFee: new Big(facts.gross).gt(0) ? part(PROCESSING_FEE) : "0",
  });
}

export const netOf = ({ gross, shopifyFee, processingFee }: Transaction): Big =>
  new Big(gross).minus(shopifyFee).minus(processingFee);

function settleCredit(visit: Visit, credit: Credit, status: Credit["status"]): void {
  const { id, description, amount, currency, test } = credit;
  credit.status = status;
  logEvent(visit, `CREDIT_${status}`, { id, name: description, amount, currency, test });
  if (status !== "APPLIED" || test) return;
  const gross = new Big(amount).neg().toFixed();
  visit.shop.bill.push({ at: visit.now, description, amount: gross, currency });
  transact(visit, { type: "AppSaleCredit", chargeId: id, description, gross, currency });
}

export function addCredit(visit: Visit, facts: Omit<Credit, "id" | "createdAt" | "status">): Credit {
  const id = gid("AppCredit", nextId(visit.shop));
  const credit: Credit = { ...facts, id, createdAt: visit.now, status: "PENDING" };
  visit.shop.credits.push(credit);
  settleCredit(visit, credit, "PENDING");
  return credit;
}

export function failCredit(visit: Visit): void {
  const credit = visit.shop.credits.findLast(({ status }) => status === "PENDING");
  check(credit, "No credit is pending.");
  settleCredit(visit, credit, "FAILED");
}

/** Applies the shop's credits and pays its bill, as far as they are due. With `atOnce`, nothing waits. */
export function payBill({ shop, now }: Visit, atOnce = false): void {
  const when = (due: number): Visit | null =>
    atOnce || due <= now ? { shop, now: Math.min(due, now) } : null;
  for (const credit of shop.credits.filter(({ status }) => status === "PENDING")) {
    const applied = when(credit.createdAt + CREDIT_APPLIES_AFTER);
    if (applied) settleCredit(applied, credit, "APPLIED");
  }
  if (!atOnce && (shop.withholdsPayment || shop.condition !== "open")) return;
  for (const line of shop.bill) {
    const paid = line.unpaid && when(Math.max(line.at + SHOP_PAYS_AFTER, shop.paysFrom));
    if (!paid || !line.unpaid) continue;
    const { description, amount: gross, currency } = line;
    transact(atOnce ? { shop, now } : paid, { ...line.unpaid, description, gross, currency });
    line.unpaid = undefined;
  }
}

export function refundableOf({ transactions }: Shop, sale: Transaction): Big {
  return transactions
    .filter(({ refundOf }) => refundOf === sale.id)
    .reduce((left, { gross }) => left.plus(gross), new Big(sale.gross));
}

export const salesOf = ({ transactions }: Shop): Transaction[] =>
  transactions.filter(({ type }) => type.endsWith("Sale"));

interface Refund {
  /** The sale to refund. Defaults to the newest sale. */
  saleId?: string;
  amount: string;
  namesCharge?: boolean;
  bySupport?: boolean;
}

export function refundSale(visit: Visit, { saleId, amount, namesCharge = true, bySupport }: Refund): void {
  const { shop, now } = visit;
  const sale = salesOf(shop).findLast(({ id }) => !saleId || id === saleId);
  check(sale, "Only a charge that has been paid can be refunded.");
  const { currency } = sale;
  check(
    /^\d{1,12}(\.\d+)?$/.test(amount) && rounded(new Big(amount), currency).eq(amount),
    "Enter an amount.",
  );
  check(
    new Big(amount).gt(0) && refundableOf(shop, sale).gte(amount),
    "That much is not left of this charge.",
  );
  const isLarge = currency === "USD" && new Big(sale.gross).gt(LARGEST_REFUND);
  check(bySupport || !(isLarge || now - sale.at > 365 * DAY), "Only Shopify Support can refund this charge.");
  const [description, gross] = [`Refund of ${sale.description}`, new Big(amount).neg().toFixed()];
  shop.bill.push({ at: now, description, amount: gross, currency });
  const chargeId = namesCharge ? sale.chargeId : null;
  transact(visit, { type: "AppSaleAdjustment", chargeId, description, gross, currency, refundOf: sale.id });
}

/** Returns the payout that holds a transaction. Each half of a month is paid out seven days after it ends. */
export function payoutOf({ at }: Transaction): { from: number; to: number; paidAt: number } {
  const date = new Date(at);
  const day = (months: number, dayOfMonth: number) =>
    Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months, dayOfMonth);
  const [from, to] = date.getUTCDate() <= 15 ? [day(0, 1), day(0, 15)] : [day(0, 16), day(1, 0)];
  return { from, to, paidAt: to + 7 * DAY };
}

/** Returns the unpaid earnings that credits can be drawn from. Currencies are added at face value. */
export function pendingPayout({ otherEarnings }: Organization, shops: Iterable<Shop>, now: number): Big {
  const amounts = [...shops].flatMap(({ transactions, credits }) => [
    ...transactions.filter((each) => payoutOf(each).paidAt > now).map(netOf),
    ...credits.filter(({ status, test }) => status === "PENDING" && !test).map(({ amount }) => `-${amount}`),
  ]);
  return amounts.reduce<Big>((total, amount) => total.plus(amount), new Big(otherEarnings));
}
