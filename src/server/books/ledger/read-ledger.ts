// Reads a merchant's balance and fee figures from the ledger.

import { groupBy } from "@/domain/collections";
import { ABANDONED_CREDIT_STATUSES } from "@/domain/credits/lifecycle";
import { FeeBook, type FeeEntry } from "@/domain/ledger/fee-book";
import { creditNoteFeeEffects } from "@/domain/ledger/posting-rules";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { lineOfCreditNote } from "./documents";

/** Loads a merchant's fees, by currency. `exceptDocumentId` leaves out a credit note that is being checked again. */
export async function loadFeeBooks(
  db: Tx,
  merchantId: string,
  exceptDocumentId = "",
): Promise<Map<string, FeeBook>> {
  const entries = await db.$queryRaw<(FeeEntry & { currency: string })[]>`
    SELECT p.currency, p."documentId", e.fee, e."chargeId", e.billed, e.collected, e."writtenOff", e.returned
    FROM "Posting" p JOIN "FeeEntry" e ON e."postingId" = p.id
    WHERE p."merchantId" = ${merchantId}::uuid AND p."documentId" <> ${exceptDocumentId} ORDER BY p.number, e.position`;
  return new Map(
    [...groupBy(entries, ({ currency }) => currency)].map(([currency, own]) => [currency, new FeeBook(own)]),
  );
}

/** Returns the fees in one currency, and starts an empty book if there are none yet. */
export function feeBookIn(books: Map<string, FeeBook>, currency: string): FeeBook {
  const book = books.get(currency) ?? new FeeBook();
  books.set(currency, book);
  return book;
}

/** A credit note that counts against the ceilings and the balance, though it has no posting: a request, or a test. */
const isUnposted = ({ approvedAt, test }: StoredCreditNote): boolean => !approvedAt || test;

/** Loads a merchant's fees as they will stand if every request for a credit or a refund is approved. */
export async function loadFeesWithRequests(
  db: Tx,
  merchantId: string,
  { notes, invoices }: { notes: readonly StoredCreditNote[]; invoices: readonly StoredInvoice[] },
  exceptNoteId?: string,
): Promise<Map<string, FeeBook>> {
  const books = await loadFeeBooks(db, merchantId, exceptNoteId);
  for (const note of notes.filter(isUnposted))
    feeBookIn(books, note.currency).apply(
      note.id,
      creditNoteFeeEffects(note, lineOfCreditNote(note, invoices)),
    );
  return books;
}

/**
 * Loads a merchant's balance, by currency. It is negative in the merchant's favour. What a request would pay out of it
 * is taken off already, so that it cannot be used twice.
 */
export async function loadBalances(db: Tx, merchantId: string): Promise<Map<string, bigint>> {
  const rows = await db.$queryRaw<{ currency: string; amount: bigint }[]>`
    SELECT currency, sum(amount)::bigint AS amount FROM (
      SELECT p.currency, l.amount FROM "Posting" p JOIN "PostingLine" l ON l."postingId" = p.id
      WHERE p."merchantId" = ${merchantId}::uuid AND l.account = 'balance'
      UNION ALL SELECT currency, amount FROM "CreditNote"
      WHERE "merchantId" = ${merchantId}::uuid AND source ->> 'kind' = 'balance' AND ("approvedAt" IS NULL OR test)
        AND status::text <> ALL(${ABANDONED_CREDIT_STATUSES}::text[])
    ) amounts GROUP BY currency`;
  return new Map(rows.map(({ currency, amount }) => [currency, amount]));
}

/** SQL for the postings `p` that stand: those that neither reverse a mistake nor have been reversed. */
export const IS_STANDING = Prisma.sql`p."reversesId" IS NULL AND NOT EXISTS (SELECT FROM "Posting" r WHERE r."reversesId" = p.id)`;
