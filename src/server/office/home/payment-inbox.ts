import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import { lastDayToPay, uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import { describeEvent } from "@/domain/payments/describe-event";
import { formatDay } from "@/domain/time";
import { describePayment, overdueInvoiceFilter, PAYMENT_PROVIDER } from "@/server/books/payments";
import type { Services } from "@/server/platform/context";

// The inbox items about payments outside Shopify, and about overdue direct invoices.

const listOptions = { include: { merchant: true }, take: MAX_INBOX_ITEMS_PER_KIND };

export async function paymentInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const [overdue, leftOver, unmatched, { paymentsProblem }] = await Promise.all([
    db.invoice.findMany({
      where: overdueInvoiceFilter(clock.now()),
      orderBy: { dueAt: "asc" },
      ...listOptions,
    }),
    db.payment.findMany({ where: { excess: { gt: 0 } }, orderBy: { createdAt: "asc" }, ...listOptions }),
    db.paymentEvent.findMany({
      where: { problem: { not: null } },
      orderBy: { recordedAt: "asc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    }),
    db.installation.findFirstOrThrow({ select: { paymentsProblem: true } }),
  ]);
  const provider = { merchantId: "", merchantName: PAYMENT_PROVIDER.name };
  return [
    ...(paymentsProblem ? [{ ...provider, kind: "provider_down" as const, detail: paymentsProblem }] : []),
    ...unmatched.map((event) => ({
      ...provider,
      kind: "payment_unmatched" as const,
      detail: `${describeEvent(event)}. ${event.problem}`,
    })),
    ...leftOver.map((payment) => ({
      ...inboxMerchantFields(payment.merchant),
      kind: payment.isLate ? ("payment_late" as const) : ("payment_left_over" as const),
      paymentId: payment.id,
      detail: `${formatMoney(money(payment.excess, payment.currency))} of ${describePayment(payment)} awaits a decision.`,
    })),
    ...overdue.map((invoice) => ({
      ...inboxMerchantFields(invoice.merchant),
      kind: "invoice_overdue" as const,
      invoiceId: invoice.id,
      detail: `${formatMoney(uncollectedAmount(invoice))} of ${invoiceName(invoice)} was due by ${formatDay(lastDayToPay(invoice))}.`,
    })),
  ];
}
