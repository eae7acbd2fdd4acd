import { z } from "zod";
import { AWAITING_COLLECTION } from "@/domain/invoices/lifecycle";
import type { Page } from "@/domain/page";
import { PAYMENT_STATUSES } from "@/domain/payments/payment-state";
import { WITH_MERCHANT } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Payment, Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { canAcceptLateMoney } from "./accept-late-money";
import { loadPayment, type PaymentWithEvents } from "./stored-payment";

export const paymentQuery = tableQuery(["createdAt", "expected", "received"]).extend({
  merchantId: z.uuid().optional(),
  status: z.enum(["to_decide", "overdue", ...PAYMENT_STATUSES]).optional(),
});
type PaymentQuery = z.infer<typeof paymentQuery>;

export interface PaymentRow extends Payment {
  merchant: { name: string; domain: string };
}

/** Returns the filter for the invoices that are overdue at `now`. */
export const overdueInvoiceFilter = (now: Date): Prisma.InvoiceWhereInput => ({
  status: { in: AWAITING_COLLECTION },
  dueAt: { lte: now },
});

function filterOf({ merchantId, status, q }: PaymentQuery, now: Date): Prisma.PaymentWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const matches = [
    { reference: text },
    { orderName: text },
    { merchant: { OR: [{ name: text }, { domain: text }] } },
    { events: { some: { OR: [{ bankReference: text }, { transferId: q }] } } },
  ];
  return {
    merchantId,
    ...(status === "to_decide"
      ? { excess: { gt: 0 } }
      : status === "overdue"
        ? { invoice: overdueInvoiceFilter(now) }
        : { status }),
    ...(q && { OR: matches }),
  };
}

export function findPayments(
  { db, clock }: Services,
  query: PaymentQuery,
  window: PageWindow,
): Promise<PaymentRow[]> {
  const order = sortDirection(query);
  return db.payment.findMany({
    where: filterOf(query, clock.now()),
    include: WITH_MERCHANT,
    orderBy: [{ [query.sort]: order }, { id: order }],
    ...window,
  });
}

export function listPayments(services: Services, query: PaymentQuery): Promise<Page<PaymentRow>> {
  return toPage(
    findPayments(services, query, pageWindowOf(query)),
    services.db.payment.count({ where: filterOf(query, services.clock.now()) }),
  );
}

export interface PaymentView extends Omit<PaymentWithEvents, "invoice">, PaymentRow {
  canAccept: boolean;
}

export async function viewPayment({ db }: Services, id: string): Promise<PaymentView> {
  const whole = await loadPayment(db, { id });
  const { invoice: _invoice, ...payment } = whole;
  const merchant = await db.merchant.findUniqueOrThrow({
    where: { id: payment.merchantId },
    ...WITH_MERCHANT.merchant,
  });
  return { ...payment, merchant, canAccept: canAcceptLateMoney(whole) };
}
