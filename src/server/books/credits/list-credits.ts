import { z } from "zod";
import { groupBy, keysOf } from "@/domain/collections";
import { ABANDONED_CREDIT_STATUSES, CREDIT_STATUSES, type CreditStatus } from "@/domain/credits/lifecycle";
import { ALL_CREDIT_CATEGORIES, CREDIT_NOTE_METHODS } from "@/domain/credits/request";
import { optionalText } from "@/domain/fields";
import { type Money, money, sum } from "@/domain/money";
import type { Page } from "@/domain/page";
import { compareText } from "@/domain/text";
import { WITH_MERCHANT } from "@/server/accounts/merchants";
import { asCreditNote, parseCreditNoteNumber, type StoredCreditNote } from "@/server/books/documents";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
export const creditQuery = tableQuery(["requestedAt", "amount", "number"]).extend({
  merchantId: z.uuid().optional(),
  status: z.enum(CREDIT_STATUSES).optional(),
  method: z.enum(keysOf(CREDIT_NOTE_METHODS)).optional(),
  category: z.enum(keysOf(ALL_CREDIT_CATEGORIES)).optional(),
  /** The requester's name. */
  person: optionalText(254).optional(),
  month: z
    .string()
    .regex(/^\d{4}-\d\d$/, "Give a month as YYYY-MM.")
    .optional(),
});
type CreditQuery = z.infer<typeof creditQuery>;

export interface CreditNoteRow extends StoredCreditNote {
  merchant: { name: string; domain: string };
}

function filterOf({
  merchantId,
  status,
  method,
  category,
  person,
  month,
  q,
}: CreditQuery): Prisma.CreditNoteWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const matches = [
    { number: parseCreditNoteNumber(q) },
    { note: text },
    { subject: text },
    { ticketUrl: text },
    { merchant: { OR: [{ name: text }, { domain: text }] } },
  ];
  return { merchantId, status, method, category, month, requestedBy: person, ...(q && { OR: matches }) };
}

export async function findCreditNotes(
  { db }: Services,
  query: CreditQuery,
  window: PageWindow,
): Promise<CreditNoteRow[]> {
  const order = sortDirection(query);
  const rows = await db.creditNote.findMany({
    where: filterOf(query),
    include: WITH_MERCHANT,
    orderBy: [{ [query.sort]: order }, { id: order }],
    ...window,
  });
  return rows.map(asCreditNote);
}

export function listCredits(services: Services, query: CreditQuery): Promise<Page<CreditNoteRow>> {
  return toPage(
    findCreditNotes(services, query, pageWindowOf(query)),
    services.db.creditNote.count({ where: filterOf(query) }),
  );
}

const GROUPINGS = { category: "category", person: "requestedBy", month: "month" } as const;

export const creditTotalsQuery = creditQuery.extend({ by: z.enum(keysOf(GROUPINGS)) });

export interface CreditTotal {
  group: string;
  notes: number;
  credited: Money;
  refunded: Money;
  /** Approved, and not confirmed by Shopify. */
  owed: Money;
}

/**
 * Totals the matching credit notes by group and currency. Only approved notes that still stand are counted,
 * and tests are left out.
 */
export async function totalCredits(
  { db }: Services,
  { by, ...query }: z.infer<typeof creditTotalsQuery>,
): Promise<CreditTotal[]> {
  const column = GROUPINGS[by];
  const sums = await db.creditNote.groupBy({
    by: [column, "currency", "status"],
    where: {
      AND: [filterOf(query), { test: false, status: { notIn: [...ABANDONED_CREDIT_STATUSES, "requested"] } }],
    },
    _sum: { amount: true },
    _count: true,
  });
  const totals = [...groupBy(sums, (each) => `${each[column]} ${each.currency}`).values()].map((parts) => {
    const currency = parts[0]?.currency ?? "";
    const within = (...statuses: CreditStatus[]) =>
      sum(
        parts
          .filter(({ status }) => statuses.includes(status))
          .map(({ _sum }) => money(_sum.amount ?? 0n, currency)),
        currency,
      );
    return {
      group: parts[0]?.[column] ?? "",
      notes: parts.reduce((count, { _count }) => count + _count, 0),
      credited: within("pending", "applied"),
      refunded: within("refunded"),
      owed: within("sending", "unknown", "failed", "awaiting_shopify"),
    };
  });
  return totals.sort(
    (a, b) =>
      (by === "month" ? -1 : 1) * compareText(a.group, b.group) ||
      compareText(a.owed.currency, b.owed.currency),
  );
}
