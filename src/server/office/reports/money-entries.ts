// Turns a merchant's invoices, charges, credit notes, transactions, payouts and payments into report entries.

import { groupBy } from "@/domain/collections";
import { creditNoteName } from "@/domain/credits/lifecycle";
import { totalOf } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName, isAwaitingCollection } from "@/domain/invoices/lifecycle";
import { transfersOf } from "@/domain/payments/payment-state";
import type { Measure, ReportEntry } from "@/domain/reports/measures";
import { formatDay } from "@/domain/time";
import {
  asCreditNote,
  loadInvoices,
  type StoredCreditNote,
  type StoredInvoice,
} from "@/server/books/documents";
import type { PaymentWithEvents } from "@/server/books/payments";
import type { Tx } from "@/server/platform/db";
import type { Charge, ChargeKind, PartnerTransaction, PayoutRow } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";

function* invoiceEntries(invoice: StoredInvoice, now: Date): Generator<ReportEntry> {
  const { id, lines, currency, status, approvedAt, endedAt } = invoice;
  if (!approvedAt) return;
  const about = { currency, label: invoiceName(invoice), path: `/invoices/${id}` };
  for (const [measure, own] of groupBy(lines, ({ kind, settles }) =>
    kind === "adjustment"
      ? kind
      : settles?.part === "base_fee" || settles?.part === "proration"
        ? "base_fee_billed"
        : settles?.part,
  )) {
    if (!measure) continue;
    const amount = totalOf(own, currency).minor;
    yield { ...about, measure, amount, at: approvedAt };
    if (status === "void")
      yield { ...about, measure, amount: -amount, at: endedAt ?? approvedAt, label: `${about.label} voided` };
  }
  if (status === "written_off")
    yield {
      ...about,
      measure: "written_off",
      amount: -uncollectedAmount(invoice).minor,
      at: endedAt ?? approvedAt,
    };
  if (!isAwaitingCollection(invoice)) return;
  const { dueAt } = invoice;
  const open = { ...about, amount: uncollectedAmount(invoice).minor };
  yield dueAt && dueAt <= now
    ? { ...open, measure: "open_overdue", at: dueAt }
    : { ...open, measure: dueAt ? "open_not_due" : "open_uncharged", at: approvedAt };
}

const CHARGE_MEASURES: Record<ChargeKind, Measure> = {
  recurring: "base_fee",
  one_time: "one_time",
  usage: "metered",
  metered: "metered",
  event: "invoice_charged",
};

function* chargeEntries({
  kind,
  invoiceId,
  isOurs,
  amount,
  currency,
  createdAt,
  name,
  saleId,
  merchantId,
}: Charge): Generator<ReportEntry> {
  const about = { amount, currency, at: createdAt, label: name, path: `/merchants/${merchantId}/billing` };
  // A usage record that Tallyhouse posted without an invoice pays towards the next invoice.
  yield {
    ...about,
    measure: invoiceId || (kind === "usage" && isOurs) ? "invoice_charged" : CHARGE_MEASURES[kind],
  };
  if (!saleId) yield { ...about, measure: "open_unpaid" };
}

function* creditNoteEntries(note: StoredCreditNote): Generator<ReportEntry> {
  const { id, amount, currency, source, approvedAt, endedAt, status, subject } = note;
  if (!approvedAt) return;
  const about = {
    currency,
    measure: source.kind === "balance" ? "balance_given" : "given_back",
    path: `/credits/${id}`,
  } as const;
  yield { ...about, amount: -amount, at: approvedAt, label: `${creditNoteName(note)}: ${subject}` };
  if (note.isDirect)
    yield {
      ...about,
      at: approvedAt,
      label: creditNoteName(note),
      ...(status === "applied"
        ? { measure: "to_balance", amount }
        : { measure: "sent_back", amount: -amount }),
    };
  if (status === "cancelled")
    yield { ...about, amount, at: endedAt ?? approvedAt, label: `${creditNoteName(note)} cancelled` };
}

function* transactionEntries({
  id,
  kind,
  gross,
  fee,
  net,
  currency,
  createdAt,
  creditNoteId,
  merchantId,
}: PartnerTransaction): Generator<ReportEntry> {
  const path = creditNoteId
    ? `/credits/${creditNoteId}`
    : merchantId
      ? `/merchants/${merchantId}/billing`
      : undefined;
  const about = {
    currency,
    path,
    at: createdAt,
    label: `Transaction ${bareId(id)}, ${kind.replaceAll("_", " ")}`,
  };
  yield {
    ...about,
    amount: gross,
    measure: kind.endsWith("sale") ? "paid" : creditNoteId ? "paid_back" : "prorated",
  };
  yield { ...about, amount: -fee, measure: "shopify_share" };
  yield { ...about, amount: net + fee - gross, measure: "other_fees" };
}

function* payoutEntries({
  kind,
  type,
  share,
  currency,
  paidOutAt,
  chargedAt,
}: PayoutRow): Generator<ReportEntry> {
  if (!paidOutAt) return;
  const about = { currency, amount: share, at: paidOutAt, label: `${type} of ${formatDay(chargedAt)}` };
  yield { ...about, measure: "paid_out" };
  if (!kind) yield { ...about, measure: "payout_correction" };
}

function* paymentEntries({
  id,
  reference,
  currency,
  events,
  overpayments,
}: Omit<PaymentWithEvents, "invoice">): Generator<ReportEntry> {
  const about = { currency, measure: "received", path: `/payments/${id}` } as const;
  // A reversal is a separate entry on its own day, so that it does not change an earlier month.
  for (const transfer of transfersOf(events.map((event) => ({ ...event, reversedAt: null })))) {
    yield { ...about, amount: transfer.amount, at: transfer.arrivedAt, label: `Payment of ${reference}` };
    const at = events.find(
      ({ transferId, reversedAt }) => transferId === transfer.id && reversedAt,
    )?.reversedAt;
    if (at) yield { ...about, amount: -transfer.amount, at, label: `Payment of ${reference} reversed` };
  }
  for (const { outcome, amount, recordedAt } of overpayments)
    if (outcome === "refund")
      yield { ...about, amount: -amount, at: recordedAt, label: `Overpayment of ${reference} refunded` };
}

/**
 * Loads the report entries for a merchant's money. A null `merchantId` loads the transactions and payouts
 * that belong to no known merchant. Test charges and credits are left out, because they are not revenue.
 */
export async function loadMoneyEntries(db: Tx, merchantId: string | null, now: Date): Promise<ReportEntry[]> {
  const facts = [
    ...(await db.partnerTransaction.findMany({ where: { merchantId } })).map(transactionEntries),
    ...(await db.payoutRow.findMany({ where: { merchantId } })).map(payoutEntries),
  ];
  if (merchantId) {
    facts.push(
      ...(await loadInvoices(db, merchantId)).map((invoice) => invoiceEntries(invoice, now)),
      // Payments for orders are left out, because they are the merchant's money and not the company's.
      ...(
        await db.payment.findMany({
          where: { merchantId, orderId: null },
          include: { events: true, overpayments: true },
        })
      ).map(paymentEntries),
      ...(await db.charge.findMany({ where: { merchantId, status: "active", test: false } })).map(
        chargeEntries,
      ),
      ...(await db.creditNote.findMany({ where: { merchantId, test: false } }))
        .map(asCreditNote)
        .map(creditNoteEntries),
    );
  }
  return facts.flatMap((each) => [...each]);
}
