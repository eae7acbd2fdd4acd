// Writes postings. Nothing else does.

import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "@/domain/collections";
import { linesOf } from "@/domain/ledger/accounts";
import type { FeeBook, FeeEffect } from "@/domain/ledger/fee-book";
import { type Movement, negated } from "@/domain/ledger/posting-rules";
import { later } from "@/domain/time";
import type { Tx } from "@/server/platform/db";
import type { DocumentType, Posting } from "@/server/platform/generated/client";
import { toJson } from "@/server/platform/json";
import { feeBookIn, loadFeeBooks } from "./read-ledger";

/** A document with the movements that its posting rule gives for its present state. */
export interface LedgerDocument {
  type: DocumentType;
  id: string;
  merchantId: string | null;
  movements: Movement[];
}

type Line = { kind: string; account: string; amount: bigint };

/** A posting that is stored, or about to be. */
interface PostingWithLines extends Omit<Posting, "number" | "recordedAt" | "lineCount" | "feeEffects"> {
  lines: Line[];
  feeEffects: FeeEffect[];
}

async function loadPostings(tx: Tx, documents: readonly LedgerDocument[]): Promise<PostingWithLines[]> {
  const rows = await tx.$queryRaw<
    (Posting & { lines: { kind: string; account: string; amount: string }[] })[]
  >`
    SELECT p.*, (
      SELECT json_agg(json_build_object('kind', kind, 'account', account, 'amount', amount::text) ORDER BY position)
      FROM "PostingLine" WHERE "postingId" = p.id
    ) AS lines FROM "Posting" p WHERE "documentId" = ANY(${documents.map(({ id }) => id)}::text[])`;
  const withAmounts = <Item>(items: unknown) =>
    (items as { amount: string }[]).map((item) => ({ ...item, amount: BigInt(item.amount) }) as Item);
  return rows.map(({ number: _number, recordedAt: _recordedAt, lineCount: _lineCount, ...row }) => ({
    ...row,
    lines: withAmounts<Line>(row.lines),
    feeEffects: withAmounts<FeeEffect>(row.feeEffects),
  }));
}

/** What a posting says about money. The description is left out, because rewording one corrects nothing. */
const substanceOf = ({
  merchantId,
  invoiceId,
  creditNoteId,
  currency,
  occurredAt,
  lines,
  feeEffects,
}: Omit<PostingWithLines, "id" | "key">) => [
  merchantId,
  invoiceId,
  creditNoteId,
  currency,
  occurredAt,
  lines,
  feeEffects,
];

const isNotZero = ({ amount }: { amount: bigint }): boolean => amount !== 0n;

/** Returns the postings that bring a document's postings into line with its movements. */
function postingsFor(
  { type, id, merchantId, movements }: LedgerDocument,
  stored: readonly PostingWithLines[],
): PostingWithLines[] {
  const added: PostingWithLines[] = [];
  const add = (posting: Omit<PostingWithLines, "id" | "key">) => {
    const revision = [...stored, ...added].filter(({ movement }) => movement === posting.movement).length + 1;
    added.push({ ...posting, id: randomUUID(), key: `${type} ${id} ${posting.movement} #${revision}` });
  };
  const wanted = movements
    .map(({ name, entries, feeEffects, invoiceId = null, creditNoteId = null, ...movement }) => ({
      ...movement,
      merchantId,
      invoiceId,
      creditNoteId,
      documentType: type,
      documentId: id,
      movement: name,
      reversesId: null,
      lines: linesOf(entries.filter(isNotZero)),
      feeEffects: feeEffects.filter(isNotZero),
    }))
    .filter(({ lines }) => lines.length > 0);
  const standing = stored.filter(
    (posting) => !posting.reversesId && stored.every(({ reversesId }) => reversesId !== posting.id),
  );
  const agree = (a: (typeof wanted)[number], b: PostingWithLines) =>
    a.movement === b.movement && isDeepStrictEqual(substanceOf(a), substanceOf(b));

  // A reversal keeps the date of what it reverses, since the document has turned out never to have said that.
  for (const outdated of standing.filter((posting) => !wanted.some((each) => agree(each, posting))))
    add({
      ...outdated,
      reversesId: outdated.id,
      lines: negated(outdated.lines),
      feeEffects: negated(outdated.feeEffects),
    });
  for (const missing of wanted.filter((each) => !standing.some((posting) => agree(each, posting))))
    add(missing);
  return added;
}

async function insertPostings(tx: Tx, postings: readonly PostingWithLines[]): Promise<void> {
  const books = new Map<string, Map<string, FeeBook>>();
  const feeEntries = [];
  for (const { id: postingId, merchantId, currency, documentId, feeEffects } of postings) {
    if (!merchantId || feeEffects.length === 0) continue;
    const own = books.get(merchantId) ?? (await loadFeeBooks(tx, merchantId));
    books.set(merchantId, own);
    feeEntries.push(
      ...feeBookIn(own, currency)
        .apply(documentId, feeEffects)
        .map((entry, position) => ({ ...entry, postingId, position })),
    );
  }
  const lines = postings.flatMap(({ id: postingId, lines }) =>
    lines.map((line, position) => ({ ...line, postingId, position })),
  );
  const rows = postings.map(({ lines, ...posting }) => ({ ...posting, lineCount: lines.length }));
  // One statement, because the triggers check each posting against its lines when the statement ends.
  await tx.$executeRaw`
    WITH postings AS (
      INSERT INTO "Posting" (id, key, "merchantId", "documentType", "documentId", movement, "invoiceId", "creditNoteId", "reversesId", description, currency, "feeEffects", "lineCount", "occurredAt")
      SELECT id, key, "merchantId", "documentType", "documentId", movement, "invoiceId", "creditNoteId", "reversesId", description, currency, "feeEffects", "lineCount", "occurredAt"
      FROM json_populate_recordset(NULL::"Posting", ${toJson(rows)}::json)
    ), lines AS (INSERT INTO "PostingLine" SELECT * FROM json_populate_recordset(NULL::"PostingLine", ${toJson(lines)}::json))
    INSERT INTO "FeeEntry" SELECT * FROM json_populate_recordset(NULL::"FeeEntry", ${toJson(feeEntries)}::json)`;
}

/**
 * Posts each movement that the documents give and the ledger lacks, and reverses each posting that they no longer give.
 * Posting the same state again adds nothing. Call it in the transaction that changed the documents, under their
 * merchant's lock.
 */
export async function post(tx: Tx, documents: readonly LedgerDocument[]): Promise<void> {
  if (documents.length === 0) return;
  const stored = groupBy(await loadPostings(tx, documents), ({ documentId }) => documentId);
  const postings = documents.flatMap((document) => postingsFor(document, stored.get(document.id) ?? []));
  // The fees depend on the order of events. A reversal goes before the posting that replaces it. Money for an invoice
  // goes after the invoice, even if Shopify or the bank dated it earlier.
  const approvals = new Map(
    postings
      .filter(({ documentId, invoiceId, movement }) => documentId === invoiceId && movement === "approved")
      .map(({ invoiceId, occurredAt }) => [invoiceId, occurredAt]),
  );
  const timeOf = ({ invoiceId, occurredAt }: PostingWithLines) =>
    later(occurredAt, approvals.get(invoiceId) ?? occurredAt).getTime();
  postings.sort((a, b) => Number(!a.reversesId) - Number(!b.reversesId) || timeOf(a) - timeOf(b));
  if (postings.length > 0) await insertPostings(tx, postings);
}
