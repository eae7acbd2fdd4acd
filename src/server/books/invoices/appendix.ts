import type { CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { type OrderRow, toOrderRow } from "@/domain/invoices/order-row";
import { formatMoney, money } from "@/domain/money";
import type { FeeReason } from "@/domain/orders/fee-reason";
import type { Tx } from "@/server/platform/db";
import type { InvoiceOrder } from "@/server/platform/generated/client";
import { insertRows } from "@/server/platform/insert-rows";

/** One order in an invoice's appendix, which lists the orders behind the success fees. */
export interface AppendixRow extends OrderRow {
  periodIndex: number;
}

const WRITE_BATCH = 10_000;

const keyOf = ({ externalId, label }: OrderRow): string => externalId ?? label;
const chargedBase = (row: OrderRow | undefined): bigint => (row?.reason === "charged" ? row.base.minor : 0n);

function toRow(stored: InvoiceOrder, invoiceCurrency: string): AppendixRow {
  const { periodIndex, label, externalId, placedAt, customer, rank, working, base, currency, fee } = stored;
  return {
    periodIndex,
    label,
    externalId,
    placedAt,
    customer,
    rank,
    working,
    reason: stored.reason as FeeReason,
    base: money(base, currency),
    fee: fee === null ? null : money(fee, invoiceCurrency),
  };
}

export async function loadAppendix(
  db: Tx,
  { id, currency }: { id: string; currency: string },
): Promise<AppendixRow[]> {
  return (await db.invoiceOrder.findMany({ where: { invoiceId: id }, orderBy: { position: "asc" } })).map(
    (row) => toRow(row, currency),
  );
}

/** Loads each order of a period as the latest approved invoice billed it, keyed by the order's id or name. */
async function loadLastBilledOrders(
  db: Tx,
  merchantId: string,
  { index, currency }: CalculatedPeriod,
): Promise<Map<string, AppendixRow>> {
  const stored = await db.invoiceOrder.findMany({
    where: { periodIndex: index, invoice: { merchantId, number: { not: null }, status: { not: "void" } } },
    orderBy: { invoice: { number: "asc" } },
  });
  return new Map(stored.map((each) => toRow(each, currency)).map((row) => [keyOf(row), row]));
}

/**
 * Builds an invoice's appendix: every order of its own period, and the orders of each corrected period whose
 * base has changed since they were billed.
 */
export async function buildAppendix(
  db: Tx,
  merchantId: string,
  own: CalculatedPeriod,
  corrected: readonly CalculatedPeriod[],
): Promise<AppendixRow[]> {
  const numbers = new Map<string, string>();
  const numberOf = (customer: string) =>
    numbers.get(customer) ?? numbers.set(customer, `C${numbers.size + 1}`).get(customer) ?? "";
  const rowsOf = ({ orders, index }: CalculatedPeriod) =>
    orders.map((order) => ({ ...toOrderRow(order, numberOf), periodIndex: index }));

  const rows = rowsOf(own);
  for (const period of corrected) {
    const billed = await loadLastBilledOrders(db, merchantId, period);
    for (const row of rowsOf(period)) {
      const was = billed.get(keyOf(row)) ?? billed.get(row.label);
      if (chargedBase(row) === chargedBase(was)) continue;
      const change = was?.fee
        ? `Correction: was billed ${formatMoney(was.fee)} on ${formatMoney(was.base)}`
        : "Correction: not billed before";
      rows.push({ ...row, working: [change, row.working].filter(Boolean).join("; ") });
    }
  }
  return rows;
}

export async function saveAppendix(tx: Tx, invoiceId: string, rows: readonly AppendixRow[]): Promise<void> {
  const stored = rows.map(({ base, fee, ...row }, position) => ({
    ...row,
    invoiceId,
    position,
    base: base.minor,
    currency: base.currency,
    fee: fee?.minor ?? null,
  }));
  for (let from = 0; from < stored.length; from += WRITE_BATCH)
    await insertRows(tx, "InvoiceOrder", stored.slice(from, from + WRITE_BATCH));
}
