import { type MissingRate, type RateFinder, rateKey } from "@/domain/exchange-rates";
import { type Money, money, parseMoney, sum } from "@/domain/money";
import type { FeeInForce } from "@/domain/orders/fee-reason";
import type { Order } from "@/domain/orders/order";
import type { RankedOrder } from "@/domain/orders/rank-orders";
import { contains, type Period, periodIndexAt } from "@/domain/periods";
import type { SuccessFeeTerms, Terms } from "@/domain/plans/terms";
import { isoDay } from "@/domain/time";
import type { BilledAccount } from "./account";
import type { OneTimeAddOnLine } from "./add-on-lines";
import { oneTimeAddOnLines } from "./add-on-lines";
import { type BaseFeeLine, baseFeeLines } from "./base-fees";
import { splitAtCap } from "./headroom";
import { type OverageLine, overageLines, type UsageSlice } from "./overage-lines";
import type { ProrationLine } from "./proration-lines";
import { prorationLines } from "./proration-lines";
import {
  feeInForce,
  type PricedOrder,
  priceOrder,
  type SuccessFeeLine,
  successFeeLines,
} from "./success-fees";

export type InvoiceLine = BaseFeeLine | ProrationLine | OneTimeAddOnLine | SuccessFeeLine | OverageLine;

export interface InvoiceTotals {
  total: Money;
  /** The base fee. If Shopify bills the merchant, Shopify's recurring charge collects it, not Tallyhouse. */
  inAdvance: Money;

  inArrears: Money;
}

/** The calculated fees of one period, before anything that was already billed is deducted. */
export interface CalculatedInvoice {
  period: Period;
  currency: string;
  /** The terms in force at the end of the period. */
  terms: Terms;
  /** True under a test subscription, which never counts as revenue. */
  test: boolean;
  collectsBaseFee: boolean;
  lines: InvoiceLine[];
  /** Null while an exchange rate is missing, because a partial sum could be mistaken for the total. */
  totals: InvoiceTotals | null;
  missingRates: MissingRate[];
  /** The amount by which the arrears exceed one period's cap, or null if they do not. */
  overCap: Money | null;
  orders: PricedOrder[];
}

export interface InvoiceInput {
  account: BilledAccount;
  period: Period;
  /** At least the period's orders, each ranked within its customer's whole history. */
  ranked: readonly RankedOrder[];
  findRate: RateFinder;
  usage?: readonly UsageSlice[];
  isExcluded?(order: Order): boolean;
  /** Overrides the agreed rate or number of first orders, to preview what other terms would cost. */
  whatIf?: Partial<SuccessFeeTerms>;
}

const USUAL_FIRST_ORDERS = 3;

function withWhatIf(fee: FeeInForce, { rate, firstOrders }: Partial<SuccessFeeTerms>): FeeInForce {
  if (typeof fee !== "string") return { rate: rate ?? fee.rate, firstOrders: firstOrders ?? fee.firstOrders };
  if (fee === "no_success_fee" && rate) return { rate, firstOrders: firstOrders ?? USUAL_FIRST_ORDERS };
  return fee;
}

function missingRatesOf(orders: readonly PricedOrder[], to: string): MissingRate[] {
  const missing = orders
    .filter(({ reason, base }) => reason === "charged" && base === null)
    .map(({ order }) => ({ from: order.currency, to, day: isoDay(order.placedAt) }));
  return [...new Map(missing.map((rate) => [rateKey(rate), rate])).values()];
}

function totalsOf(lines: readonly InvoiceLine[], currency: string): InvoiceTotals {
  // After a change of currency, a line in the other currency is shown but left out of the totals.
  const addable = lines.filter((line) => line.amount?.currency === currency);
  const sumOf = (kind: InvoiceLine["kind"]) =>
    sum(
      addable.flatMap((line) => (line.kind === kind && line.amount) || []),
      currency,
    );
  const inAdvance = sumOf("base_fee");
  const inArrears = sum((["success_fee", "overage", "add_on", "proration"] as const).map(sumOf), currency);
  return { total: sum([inAdvance, inArrears], currency), inAdvance, inArrears };
}

function overCapOf(inArrears: Money, { cap, currency }: Terms): Money | null {
  if (!cap) return null;
  const { keep } = splitAtCap(inArrears, parseMoney(cap.amount, currency), money(0n, currency));
  return keep.minor > 0n ? keep : null;
}

/**
 * Calculates a period's lines and totals from terms, orders and usage. Every invoice figure comes from here.
 */
export function calculateInvoice({
  account,
  period,
  ranked,
  findRate,
  usage = [],
  isExcluded,
  whatIf = {},
}: InvoiceInput): CalculatedInvoice {
  const lastMoment = new Date(period.end.getTime() - 1);
  const { terms, test = false } =
    account.agreements.findLast(({ effectiveFrom }) => effectiveFrom <= lastMoment) ?? account.agreements[0];
  const { currency } = terms;
  const { collectsBaseFee } = account;

  const priced = ranked
    .filter(({ order }) => contains(period, order.placedAt))
    .map((each) =>
      priceOrder(
        each,
        isExcluded?.(each.order) ? "excluded" : withWhatIf(feeInForce(account, each.order.placedAt), whatIf),
        currency,
        findRate,
      ),
    );
  const successFees = successFeeLines(priced, currency);
  const lines = [
    ...baseFeeLines(account, period),
    ...(collectsBaseFee ? prorationLines(account, period) : []),
    ...oneTimeAddOnLines(account, period),
    ...successFees.lines,
    ...overageLines(account, period, usage),
  ];

  const missingRates = missingRatesOf(priced, currency);
  const totals = missingRates.length === 0 ? totalsOf(lines, currency) : null;
  const isOnePeriod =
    periodIndexAt(account.calendar, period.start) === periodIndexAt(account.calendar, lastMoment);
  const overCap = totals && isOnePeriod ? overCapOf(totals.inArrears, terms) : null;
  return {
    period,
    currency,
    terms,
    test,
    collectsBaseFee,
    lines,
    totals,
    missingRates,
    overCap,
    orders: successFees.orders,
  };
}

/**
 * Returns the amount that Tallyhouse itself collects for a period: the total under direct billing, otherwise
 * only the arrears. Null while an exchange rate is missing.
 */
export const amountToCollect = ({ totals, collectsBaseFee }: CalculatedInvoice): Money | null =>
  totals && (collectsBaseFee ? totals.total : totals.inArrears);
