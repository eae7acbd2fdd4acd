import { z } from "zod";
import { AWAITING_COLLECTION, IN_REVIEW, INVOICE_STATUSES } from "@/domain/invoices/lifecycle";
import { type Money, money } from "@/domain/money";
import type { Page } from "@/domain/page";
import { WITH_MERCHANT } from "@/server/accounts/merchants";
import { asStoredInvoice, parseInvoiceNumber, type StoredInvoice } from "@/server/books/documents";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const invoiceQuery = tableQuery(["periodEnd", "amount", "number"]).extend({
  merchantId: z.uuid().optional(),
  status: z.enum(["review", "owed", "overdue", "all", ...INVOICE_STATUSES]).default("review"),
  flagged: z.enum(["yes", "no"]).optional(),
});

type InvoiceQuery = z.infer<typeof invoiceQuery>;

export interface InvoiceRow extends StoredInvoice {
  merchant: { name: string; domain: string };
}

function filterOf({ merchantId, status, flagged, q }: InvoiceQuery, now: Date): Prisma.InvoiceWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const statuses =
    status === "review"
      ? IN_REVIEW
      : status === "owed" || status === "overdue"
        ? AWAITING_COLLECTION
        : status === "all"
          ? undefined
          : [status];
  return {
    merchantId,
    status: { in: statuses },
    ...(status === "overdue" && { dueAt: { lte: now } }),
    ...(flagged && { flags: flagged === "no" ? { equals: [] } : { not: [] } }),
    ...(q && {
      OR: [{ number: parseInvoiceNumber(q) ?? -1 }, { merchant: { OR: [{ name: text }, { domain: text }] } }],
    }),
  };
}

export async function findInvoices(
  { db, clock }: Services,
  query: InvoiceQuery,
  window: PageWindow,
): Promise<InvoiceRow[]> {
  const rows = await db.invoice.findMany({
    where: filterOf(query, clock.now()),
    include: WITH_MERCHANT,
    orderBy: [{ [query.sort]: sortDirection(query) }, { id: "asc" }],
    ...window,
  });
  return rows.map(asStoredInvoice);
}

export interface InvoicePage extends Page<InvoiceRow> {
  /** Totals of all the matching invoices that are not void, by currency. */
  totals: { invoices: number; amount: Money; collected: Money }[];
}

export async function listInvoices(services: Services, query: InvoiceQuery): Promise<InvoicePage> {
  const { invoice } = services.db;
  const where = filterOf(query, services.clock.now());
  const [page, sums] = await Promise.all([
    toPage(findInvoices(services, query, pageWindowOf(query)), invoice.count({ where })),
    invoice.groupBy({
      by: "currency",
      where: { AND: [where, { status: { not: "void" } }] },
      _sum: { amount: true, collected: true },
      _count: true,
      orderBy: { currency: "asc" },
    }),
  ]);
  const totals = sums.map(({ currency, _sum, _count }) => ({
    invoices: _count,
    amount: money(_sum.amount ?? 0n, currency),
    collected: money(_sum.collected ?? 0n, currency),
  }));
  return { ...page, totals };
}
