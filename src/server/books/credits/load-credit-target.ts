// Loads what a credit is requested for: an invoice line, some orders or the merchant's balance.

import type { Allocation } from "@/domain/credits/allocations";
import type { CreditSource } from "@/domain/credits/request";
import { orNotFound, Refusal } from "@/domain/errors";
import { type BilledLine, totalOf } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { shareNameFromLineTitle } from "@/domain/invoices/describe-invoice";
import { invoiceName, isBilled } from "@/domain/invoices/lifecycle";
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
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import { type CreditHistory, returnedByCorrections } from "./ceilings";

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

function lineTarget(
  { charges, notes, invoices }: CreditHistory,
  invoice: StoredInvoice,
  position: number,
): CreditTarget {
  const { kind, title, amount, currency, settles } = orNotFound(invoice.lines[position], "line");
  const own =
    kind === "base_fee"
      ? baseFeeChargesOf(invoice, charges)
      : charges.filter(({ invoiceId }) => invoiceId === invoice.id);
  const earlier = notes.filter(({ source, share, chargeId }) =>
    source.kind === "line"
      ? source.invoiceId === invoice.id && source.line === position
      : share === shareNameFromLineTitle(title) && own.some(({ id }) => id === chargeId),
  );
  const corrected = money(
    settles ? returnedByCorrections(invoices, currency, settles.periodIndex, settles.part) : 0n,
    currency,
  );
  const rest = subtract(
    parseMoney(amount ?? "0", currency),
    sum([corrected, ...earlier.map(amountOf)], currency),
  );
  const left = rest.minor > 0n ? rest : money(0n, currency);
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
    return { label, periodIndex, order, left: fee > credited.minor ? fee - credited.minor : 0n };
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
 * Returns how much of a direct invoice can still be credited. Such an invoice has no charge, so its own total
 * is the ceiling that its lines and orders share.
 */
function leftOfInvoice({ notes, invoices }: CreditHistory, invoice: StoredInvoice): bigint {
  const { id, lines, currency, periodIndex, status } = invoice;
  return (
    totalOf(
      lines.filter(({ kind }) => kind !== "balance"),
      currency,
    ).minor -
    sum(notes.filter(({ invoiceId }) => invoiceId === id).map(amountOf), currency).minor -
    returnedByCorrections(invoices, currency, periodIndex) -
    (status === "written_off" ? uncollectedAmount(invoice).minor : 0n)
  );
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
    const part =
      source.kind === "line"
        ? lineTarget(history, invoice, source.line)
        : await ordersTarget(db, history, invoice, source.orders);
    if (!channelOf(services, history.billing.merchant).policy.keepsCreditsInBalance) return part;
    const line = source.kind === "line" ? invoice.lines[source.line] : undefined;
    const ceiling = coveredAmount(
      leftOfInvoice(history, invoice),
      (await leftOfBaseFee(db, services, history, line, now)) ?? part.left.minor,
    );
    return { ...part, left: money(coveredAmount(part.left.minor, ceiling), invoice.currency) };
  }
  const { currency } = source;
  return {
    title: "Balance in the merchant's favour",
    left: money(-balanceOf(history, currency).minor, currency),
    charges: history.charges.filter((charge) => charge.currency === currency && charge.sale),
    invoiceId: null,
  };
}

/**
 * Allocates a credit on a whole charge to the period of the invoice that the charge collected. Empty if the
 * charge has no invoice.
 */
export function allocationsOfCharge(
  invoices: readonly StoredInvoice[],
  charge: Charge | undefined,
  given: Money,
): Allocation[] {
  const invoice = invoices.find(({ id }) => id === charge?.invoiceId);
  return invoice ? [{ periodIndex: invoice.periodIndex, amount: toDecimal(given) }] : [];
}
