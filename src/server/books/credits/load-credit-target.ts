// Loads what a credit is requested for: an invoice line, some orders or the merchant's balance.

import type { Allocation } from "@/domain/credits/allocations";
import type { CreditSource } from "@/domain/credits/request";
import { orNotFound, Refusal } from "@/domain/errors";
import type { BilledLine } from "@/domain/invoices/compose-lines";
import { shareNameFromLineTitle } from "@/domain/invoices/describe-invoice";
import { invoiceName, isBilled } from "@/domain/invoices/lifecycle";
import { type FeeBook, type FeeId, feeOfPeriod, periodOfFee } from "@/domain/ledger/fee-book";
import { feeOfLine } from "@/domain/ledger/posting-rules";
import {
  amountOf,
  coveredAmount,
  type Money,
  money,
  parseMoney,
  subtract,
  sum,
  toDecimal,
} from "@/domain/money";
import { allocate } from "@/domain/rounding";
import { plural } from "@/domain/text";
import { channelOf } from "@/server/books/billing-channel";
import { baseFeeChargesOf, type ChargeWithSale } from "@/server/books/charges";
import type { StoredInvoice } from "@/server/books/documents";
import { balanceOf, isBaseFeeOrProrationLine, loadBooks, unusedDayLimitsOf } from "@/server/books/invoices";
import { feeBookIn } from "@/server/books/ledger";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { CreditHistory } from "./ceilings";

export interface CreditTarget {
  title: string;
  left: Money;
  /** The charges that the money can be given back on. */
  charges: ChargeWithSale[];
  invoiceId: string | null;
  /** For a base-fee line, the name of the line's share of the charge. */
  share?: string;
  /** Allocates a credited amount to the periods and orders that it is for. */
  allocationsOf?(amount: Money): Allocation[];
}

function billedInvoice(invoices: readonly StoredInvoice[], id: string): StoredInvoice {
  const invoice = orNotFound(
    invoices.find((each) => each.id === id),
    "invoice",
  );
  if (!isBilled(invoice))
    throw new Refusal(
      "conflict",
      "This invoice is a draft or is void, so there is nothing to give back. If it is a draft, edit it instead.",
    );
  return invoice;
}

/** Gives how much of a fee can still be given back. */
type FeeLimit = (fee: FeeId) => bigint;

function lineTarget(
  { charges, notes }: CreditHistory,
  limitOf: FeeLimit,
  invoice: StoredInvoice,
  position: number,
): CreditTarget {
  const line = orNotFound(invoice.lines[position], "line");
  const { kind, title, amount, currency, settles } = line;
  const own =
    kind === "base_fee"
      ? baseFeeChargesOf(invoice, charges)
      : charges.filter(({ invoiceId }) => invoiceId === invoice.id);
  const earlier = notes.filter(({ source, share, chargeId }) =>
    source.kind === "line"
      ? source.invoiceId === invoice.id && source.line === position
      : share === shareNameFromLineTitle(title) && own.some(({ id }) => id === chargeId),
  );
  const rest = subtract(parseMoney(amount ?? "0", currency), sum(earlier.map(amountOf), currency)).minor;
  const fee = feeOfLine(line);
  const left = money(coveredAmount(rest, fee ? limitOf(fee) : rest), currency);
  return {
    title: `${title} on ${invoiceName(invoice)}`,
    share: kind === "base_fee" ? shareNameFromLineTitle(title) : undefined,
    left,
    charges: own.filter((charge) => charge.currency === currency),
    invoiceId: invoice.id,
    allocationsOf: (given) =>
      settles ? [{ periodIndex: settles.periodIndex, amount: toDecimal(given) }] : [],
  };
}

async function ordersTarget(
  db: Tx,
  { charges, notes }: CreditHistory,
  limitOf: FeeLimit,
  invoice: StoredInvoice,
  keys: readonly string[],
): Promise<CreditTarget> {
  const { id, merchantId, currency } = invoice;
  const billedRows = await db.invoiceOrder.findMany({
    where: {
      invoice: { merchantId, currency, number: { not: null }, status: { not: "void" } },
      OR: [{ externalId: { in: [...keys] } }, { externalId: null, label: { in: [...keys] } }],
    },
    orderBy: { invoice: { number: "asc" } },
  });
  const covers = notes.filter((note) => note.currency === currency).flatMap((note) => note.covers);
  // The orders of one period share what is left of its success fee.
  const feesLeft = new Map<number, bigint>();
  const orders = [...new Set(keys)].map((key) => {
    const rows = billedRows.filter(({ externalId, label }) => (externalId ?? label) === key);
    const { label, periodIndex } = orNotFound(
      rows.find(({ invoiceId }) => invoiceId === id),
      `order (${key})`,
    );
    // The latest invoice's figures are used, since a later invoice may have corrected the order.
    const [base, fee] = [rows.at(-1)?.base ?? 0n, rows.at(-1)?.fee ?? 0n];
    const credited = sum(
      covers.filter(({ order }) => order?.key === key).map(({ amount }) => parseMoney(amount, currency)),
      currency,
    );
    const order = { key, base: toDecimal(money(base, currency)), fee: toDecimal(money(fee, currency)) };
    const ofPeriod = feesLeft.get(periodIndex) ?? limitOf(feeOfPeriod(periodIndex, "success_fee"));
    const left = coveredAmount(fee - credited.minor, ofPeriod);
    feesLeft.set(periodIndex, ofPeriod - left);
    return { label, periodIndex, order, left };
  });
  const labels =
    orders.length > 5
      ? plural(orders.length, "order")
      : `${orders.length > 1 ? "orders" : "order"} ${orders.map(({ label }) => label).join(", ")}`;
  return {
    title: `Success fee for ${labels} on ${invoiceName(invoice)}`,
    left: sum(
      orders.map(({ left }) => money(left, currency)),
      currency,
    ),
    charges: charges.filter(({ invoiceId }) => invoiceId === id),
    invoiceId: id,
    allocationsOf(given) {
      const shares = allocate(
        given.minor,
        orders.map(({ left }) => left),
      );
      return orders.map(({ periodIndex, order }, index) => ({
        periodIndex,
        order,
        amount: toDecimal(money(shares[index] ?? 0n, currency)),
      }));
    },
  };
}

/**
 * Returns how much of a base-fee line can still be credited. Credits and the proration of unused days share
 * this ceiling. Null for any other line.
 */
async function leftOfBaseFee(
  db: Tx,
  services: Services,
  { billing }: CreditHistory,
  line: BilledLine | undefined,
  now: Date,
): Promise<bigint | null> {
  if (!line?.settles || !isBaseFeeOrProrationLine(line)) return null;
  return (
    unusedDayLimitsOf(await loadBooks(db, services, billing, now)).creditable.get(line.settles.periodIndex) ??
    null
  );
}

/**
 * Returns the target of a request with its ceiling, or null if the request is for the merchant in general.
 */
export async function loadCreditTarget(
  db: Tx,
  services: Services,
  history: CreditHistory,
  source: CreditSource,
  now: Date,
): Promise<CreditTarget | null> {
  const { invoices } = history;
  if (source.kind === "merchant") return null;
  if (source.kind !== "balance") {
    const invoice = billedInvoice(invoices, source.invoiceId);
    const { keepsCreditsInBalance } = channelOf(services, history.billing.merchant).policy;
    const book = feeBookIn(history.fees, invoice.currency);
    // A credit to the balance can also cancel what is still unpaid. One on a charge can return only what was collected.
    const limitOf: FeeLimit = (fee) => (keepsCreditsInBalance ? book.reducible(fee) : book.refundable(fee));
    if (source.kind === "orders") return ordersTarget(db, history, limitOf, invoice, source.orders);
    const target = lineTarget(history, limitOf, invoice, source.line);
    const ofBaseFee = await leftOfBaseFee(db, services, history, invoice.lines[source.line], now);
    return {
      ...target,
      left: money(coveredAmount(target.left.minor, ofBaseFee ?? target.left.minor), invoice.currency),
    };
  }
  const { currency } = source;
  return {
    title: "Balance in the merchant's favour",
    left: money(-balanceOf(history, currency).minor, currency),
    charges: history.charges.filter((charge) => charge.currency === currency && charge.sale),
    invoiceId: null,
  };
}

/** Allocates a credit on a whole charge to the periods whose fees the charge collected. */
export function allocationsOfCharge(
  fees: Map<string, FeeBook>,
  charge: Charge | undefined,
  given: Money,
): Allocation[] {
  if (!charge) return [];
  return feeBookIn(fees, given.currency)
    .preview([{ type: "give_back", chargeId: charge.id, fee: null, amount: given.minor }])
    .flatMap(({ fee, returned }) => {
      const periodIndex = periodOfFee(fee);
      return periodIndex === null || returned <= 0n
        ? []
        : { periodIndex, amount: toDecimal(money(returned, given.currency)) };
    });
}
