import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { currencyField, dayField } from "@/domain/fields";
import { type EntryKind, MERCHANT_ACCOUNTS } from "@/domain/ledger/accounts";
import { formatMoney, type Money, money } from "@/domain/money";
import { isoDay } from "@/domain/time";
import { loadMerchant, merchantIdInput } from "@/server/accounts/merchants";
import { documentPathOf, IS_STANDING } from "@/server/books/ledger";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Posting } from "@/server/platform/generated/client";

/** `from` and `to` are UTC days, and both are included. Without a currency, the statement is in the latest one used. */
export const statementRange = merchantIdInput.extend({
  currency: currencyField.optional(),
  from: dayField.optional(),
  to: dayField.optional(),
});
export type StatementRange = z.infer<typeof statementRange>;

export interface StatementRow {
  id: string;
  occurredAt: Date;
  /** The kind of movement, in words. */
  movement: string;
  document: string;
  /** The dashboard's page for the document. */
  path: string | null;
  /** What the movement adds to the amount that the merchant owes. */
  change: Money;
  /** What the merchant owes afterwards. It is negative in the merchant's favour. */
  balance: Money;
}

export interface Statement {
  currency: string;
  /** Every currency in which the merchant has a posting. */
  currencies: string[];
  opening: Money;
  closing: Money;
  /** Oldest first. */
  rows: StatementRow[];
}

const INVOICE_MOVEMENTS: Record<string, string> = {
  approved: "Invoice",
  "approved, voided": "Invoice voided",
  "written off": "Written off",
};

const MOVEMENTS: Partial<Record<EntryKind, string>> = {
  base_fee: "Base fee charged",
  metered: "Usage charged",
  one_time: "One-time charge",
  paid: "Paid to Shopify",
  paid_back: "Given back by Shopify",
  received: "Payment",
  given_back: "Credit note",
  balance_given: "Balance paid out",
};

type Row = Pick<
  Posting,
  | "id"
  | "documentType"
  | "documentId"
  | "merchantId"
  | "invoiceId"
  | "creditNoteId"
  | "movement"
  | "description"
  | "currency"
  | "occurredAt"
> & { kind: EntryKind; amount: bigint; change: bigint };

function movementOf({ documentType, movement, kind, amount, currency }: Row): string {
  if (documentType === "invoice") return INVOICE_MOVEMENTS[movement] ?? "Invoice";
  // Charging an invoice through Shopify leaves the merchant owing the same, so the row names the amount itself.
  if (kind === "invoice_charged") return `${formatMoney(money(amount, currency))} added to the Shopify bill`;
  return MOVEMENTS[kind] ?? "Adjusted by Shopify";
}

/**
 * Loads the postings that touch the merchant's own accounts, in order, each with its first entry. It leaves out money that
 * only moves between an invoice and the balance, and a mistake together with its reversal.
 */
function loadRows(db: Tx, merchantId: string): Promise<Row[]> {
  return db.$queryRaw`
    SELECT p.id, p."documentType"::text, p."documentId", p."merchantId", p."invoiceId", p."creditNoteId", p.movement, p.description, p.currency,
      p."occurredAt", first.kind, first.amount, own.change
    FROM "Posting" p JOIN "PostingLine" first ON first."postingId" = p.id AND first.position = 0, LATERAL (
      SELECT sum(amount)::bigint AS change FROM "PostingLine" WHERE "postingId" = p.id AND account = ANY(${MERCHANT_ACCOUNTS}::text[])
    ) own
    WHERE p."merchantId" = ${merchantId}::uuid AND own.change IS NOT NULL AND first.kind <> 'carried' AND ${IS_STANDING}
    ORDER BY p."occurredAt", p.number`;
}

export async function loadStatement(
  { db }: Services,
  { merchantId, from, to, ...chosen }: StatementRange,
): Promise<Statement> {
  if (from && to && to < from)
    throw new Refusal("invalid", "The last day must not be before the first.", "to");
  const { agreements } = await loadMerchant(db, merchantId);
  const all = await loadRows(db, merchantId);
  const currency = chosen.currency ?? all.at(-1)?.currency ?? agreements.at(-1)?.terms.currency ?? "USD";

  let opening = 0n;
  let balance = 0n;
  const rows: StatementRow[] = [];
  for (const row of all.filter(
    (each) => each.currency === currency && (!to || isoDay(each.occurredAt) <= to),
  )) {
    const { id, occurredAt, description: document, change } = row;
    balance += change;
    if (from && isoDay(occurredAt) < from) opening = balance;
    else
      rows.push({
        id,
        occurredAt,
        document,
        movement: movementOf(row),
        path: documentPathOf(row),
        change: money(change, currency),
        balance: money(balance, currency),
      });
  }
  const currencies = [...new Set(all.map((row) => row.currency))].sort();
  return { currency, currencies, rows, opening: money(opening, currency), closing: money(balance, currency) };
}
