// Checks the ledger. The expected amounts are worked out here in SQL, from the documents' own columns, and share no
// code with the posting rules.

import { formatMoney, money } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";

export interface LedgerDifference {
  merchantId: string | null;
  /** The document or posting that is wrong, and which of its figures. */
  subject: string;
  currency: string;
  expected: bigint;
  posted: bigint;
}

const { sql } = Prisma;

/** For each document: the accounts on which its postings must add up to a known amount. */
const EXPECTED = sql`
  SELECT "merchantId", id::text, currency, 'INV-' || lpad(number::text, greatest(6, length(number::text)), '0') AS name, figure, expected FROM "Invoice", LATERAL (
    SELECT amount - coalesce(sum(replace(line ->> 'amount', '.', '')::bigint), 0) AS earned
    FROM jsonb_array_elements(lines) line WHERE line ->> 'kind' = 'balance'
  ) own, LATERAL (VALUES
    ('revenue', CASE WHEN status = 'void' THEN 0 ELSE -earned END),
    ('billed', CASE status WHEN 'void' THEN 0 WHEN 'written_off' THEN collected ELSE amount - carried END)
  ) figures (figure, expected) WHERE number IS NOT NULL
  UNION ALL SELECT "merchantId", id::text, currency, name, 'charged', amount FROM "Charge" WHERE status = 'active' AND NOT test
  UNION ALL SELECT "merchantId", id::text, currency, 'CN-' || lpad(number::text, greatest(6, length(number::text)), '0'), figure, expected FROM "CreditNote", LATERAL (VALUES
    ('given_back', CASE WHEN source ->> 'kind' = 'balance' THEN 0 ELSE amount END),
    ('owed_back', CASE WHEN "isDirect" THEN 0 ELSE -amount END)
  ) figures (figure, expected) WHERE number IS NOT NULL AND NOT test AND status <> 'cancelled'
  UNION ALL SELECT "merchantId", id::text, currency, 'The payment of ' || reference, 'bank',
    received - (SELECT coalesce(sum(amount), 0) FROM "Overpayment" WHERE "paymentId" = p.id AND outcome = 'refund')
  FROM "Payment" p WHERE "invoiceId" IS NOT NULL
  UNION ALL SELECT "merchantId", id, currency, 'Transaction ' || id, figure, expected FROM "PartnerTransaction",
    LATERAL (VALUES ('at_shopify', net), ('fees', gross - net)) figures (figure, expected)
  UNION ALL SELECT "merchantId", id, currency, 'The payout of ' || type || ' of ' || "chargedAt"::date, 'bank', share FROM "PayoutRow" WHERE "paidOutAt" IS NOT NULL`;

const POSTED = sql`
  SELECT p."merchantId", p."documentId" AS id, p.currency, min(p.description) AS name, figure, sum(l.amount) AS posted
  FROM "Posting" p JOIN "PostingLine" l ON l."postingId" = p.id, LATERAL (
    SELECT CASE WHEN l.account IN ('base_fees', 'success_fees', 'usage', 'other') THEN 'revenue' ELSE l.account END AS figure
  ) named
  WHERE (p."documentType"::text, figure) IN (
    ('invoice', 'revenue'), ('invoice', 'billed'), ('charge', 'charged'), ('credit_note', 'given_back'), ('credit_note', 'owed_back'),
    ('payment', 'bank'), ('transaction', 'at_shopify'), ('transaction', 'fees'), ('payout', 'bank')
  ) GROUP BY p."merchantId", p."documentId", p.currency, figure`;

/**
 * Finds each posting that does not balance, each document whose postings disagree with it, and each merchant whose fees
 * do not add up to their accounts. It is one statement, so it sees one moment. Without `merchantId` it checks everything.
 */
export function findDifferences(db: Tx, merchantId?: string): Promise<LedgerDifference[]> {
  const chosen = merchantId ? sql`"merchantId" = ${merchantId}::uuid` : sql`true`;
  return db.$queryRaw`
    SELECT "merchantId", subject, currency, expected::bigint, posted::bigint FROM (
      SELECT p."merchantId", 'The lines of the posting ' || p.key AS subject, p.currency, 0 AS expected, sum(l.amount) AS posted
      FROM "Posting" p JOIN "PostingLine" l ON l."postingId" = p.id WHERE ${chosen} GROUP BY p.id

      UNION ALL SELECT "merchantId", coalesce(min(name) FILTER (WHERE "isDocument"), min(name)) || ' (' || replace(figure, '_', ' ') || ')',
        currency, sum(expected), sum(posted)
      FROM (
        SELECT *, 0 AS posted, true AS "isDocument" FROM (${EXPECTED}) documents
        UNION ALL SELECT "merchantId", id, currency, name, figure, 0, posted, false FROM (${POSTED}) postings
      ) sides WHERE ${chosen} GROUP BY "merchantId", id, currency, figure

      UNION ALL SELECT "merchantId", 'The fees that are still to collect', currency,
        sum((SELECT coalesce(sum(amount), 0) FROM "PostingLine" WHERE "postingId" = p.id AND account IN ('billed', 'balance'))),
        sum((SELECT coalesce(sum(billed - collected - "writtenOff"), 0) FROM "FeeEntry" WHERE "postingId" = p.id))
      FROM "Posting" p WHERE ${chosen} GROUP BY "merchantId", currency
    ) checks WHERE expected <> posted ORDER BY "merchantId", subject`;
}

export const describeDifference = ({ subject, currency, expected, posted }: LedgerDifference): string =>
  `${subject} should come to ${formatMoney(money(expected, currency))}, but the ledger has ${formatMoney(money(posted, currency))}.`;
