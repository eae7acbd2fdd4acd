// Reads the reports' amounts of money from the ledger.

import { keysOf } from "@/domain/collections";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { JOURNAL_ENTRIES } from "@/domain/ledger/accounts";
import type { Measure, ReportEntry } from "@/domain/reports/measures";
import { documentPathOf, IS_STANDING } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import { type Posting, Prisma } from "@/server/platform/generated/client";

/** One entry for each kind of entry in each posting. A mistake and its reversal share a date, so both are left out. */
async function loadJournal(db: Tx, merchantId: string | null): Promise<ReportEntry[]> {
  const owner = merchantId
    ? Prisma.sql`p."merchantId" = ${merchantId}::uuid`
    : Prisma.sql`p."merchantId" IS NULL`;
  // The lines of a posting come in pairs, and the first of each pair has the entry's own sign.
  const rows = await db.$queryRaw<(Posting & { measure: Measure; amount: bigint })[]>`
    SELECT p."documentType"::text, p."documentId", p."merchantId", p."invoiceId", p."creditNoteId", p.description, p.currency, p."occurredAt",
      l.kind AS measure, sum(l.amount)::bigint AS amount
    FROM "Posting" p JOIN "PostingLine" l ON l."postingId" = p.id AND l.position % 2 = 0
    WHERE ${owner} AND l.kind = ANY(${keysOf(JOURNAL_ENTRIES)}::text[]) AND ${IS_STANDING} GROUP BY p.id, l.kind`;
  return rows.map((row) => ({
    measure: row.measure,
    amount: row.amount,
    currency: row.currency,
    at: row.occurredAt,
    label: row.description,
    path: documentPathOf(row) ?? undefined,
  }));
}

/** What is still to collect of each invoice. It is aged from its due date once that has passed, else from its approval. */
async function loadOpenInvoices(db: Tx, merchantId: string, now: Date): Promise<ReportEntry[]> {
  const rows = await db.$queryRaw<
    { id: string; number: number; currency: string; approvedAt: Date; dueAt: Date | null; amount: bigint }[]
  >`
    SELECT i.id, i.number, i.currency, i."approvedAt", i."dueAt", sum(l.amount)::bigint AS amount
    FROM "Posting" p JOIN "PostingLine" l ON l."postingId" = p.id AND l.account = 'billed' JOIN "Invoice" i ON i.id = p."invoiceId"
    WHERE p."merchantId" = ${merchantId}::uuid GROUP BY i.id HAVING sum(l.amount) > 0`;
  return rows.map(({ id, currency, amount, approvedAt, dueAt, ...invoice }) => {
    const open = { currency, amount, label: invoiceName(invoice), path: `/invoices/${id}` };
    return dueAt && dueAt <= now
      ? { ...open, measure: "open_overdue", at: dueAt }
      : { ...open, measure: dueAt ? "open_not_due" : "open_uncharged", at: approvedAt };
  });
}

/** The charges that Shopify has accepted, and that no sale shows as paid. */
async function loadUnpaidCharges(db: Tx, merchantId: string): Promise<ReportEntry[]> {
  const rows = await db.$queryRaw<Pick<ReportEntry, "amount" | "currency" | "at" | "label">[]>`
    SELECT l.amount, p.currency, p."occurredAt" AS at, c.name AS label
    FROM "Charge" c JOIN "Posting" p ON p."documentId" = c.id::text JOIN "PostingLine" l ON l."postingId" = p.id AND l.account = 'charged'
    WHERE c."merchantId" = ${merchantId}::uuid AND c."saleId" IS NULL AND ${IS_STANDING}`;
  return rows.map((row) => ({ ...row, measure: "open_unpaid", path: `/merchants/${merchantId}/billing` }));
}

/** Loads the report entries for a merchant's money. A null `merchantId` loads the money that names no known merchant. */
export async function loadMoneyEntries(db: Tx, merchantId: string | null, now: Date): Promise<ReportEntry[]> {
  const journal = await loadJournal(db, merchantId);
  if (!merchantId) return journal;
  return [
    ...journal,
    ...(await loadOpenInvoices(db, merchantId, now)),
    ...(await loadUnpaidCharges(db, merchantId)),
  ];
}
