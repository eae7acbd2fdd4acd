// The inbox items about invoices, caps and failed deliveries.
import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { AWAITING_COLLECTION, IN_REVIEW, invoiceName } from "@/domain/invoices/lifecycle";
import { formatMoney } from "@/domain/money";
import { plural } from "@/domain/text";
import { asStoredInvoice } from "@/server/books/documents";
import type { Services } from "@/server/platform/context";

const listOptions = {
  include: { merchant: true },
  orderBy: { periodEnd: "asc" },
  take: MAX_INBOX_ITEMS_PER_KIND,
} as const;
/** Returns one inbox item that stands for `count` things, or no item if the count is zero. */
const countItem = (
  kind: "invoices_to_review" | "deliveries_failed",
  count: number,
  merchantName: string,
  detail: string,
): InboxItem[] => (count > 0 ? [{ kind, merchantId: "", merchantName, detail }] : []);

export async function invoiceInbox({ db }: Services): Promise<InboxItem[]> {
  const [drafts, urgent, stuck, parked, nearCap, undelivered] = await Promise.all([
    db.invoice.count({ where: { status: "draft" } }),
    db.invoice.findMany({
      where: { status: { in: IN_REVIEW }, flags: { array_contains: [{ kind: "ending" }] } },
      ...listOptions,
    }),
    db.invoice.findMany({
      where: { status: { in: AWAITING_COLLECTION }, obstacle: { not: null } },
      distinct: "merchantId",
      ...listOptions,
    }),
    db.merchant.findMany({ where: { closeProblem: { not: null } }, take: MAX_INBOX_ITEMS_PER_KIND }),
    db.merchant.findMany({
      where: { isNearCap: true, block: null },
      orderBy: { name: "asc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    }),
    db.delivery.count({ where: { status: "failed" } }),
  ]);
  const waiting = await db.invoice.groupBy({
    by: "merchantId",
    where: {
      status: { in: AWAITING_COLLECTION },
      merchantId: { in: stuck.map(({ merchantId }) => merchantId) },
    },
    _count: true,
  });
  const moreInvoicesSuffix = (id: string): string => {
    const others = (waiting.find(({ merchantId }) => merchantId === id)?._count ?? 1) - 1;
    return others > 0 ? `, and ${plural(others, "more invoice")}` : "";
  };
  return [
    ...parked.map((merchant) => ({
      ...inboxMerchantFields(merchant),
      kind: "parked" as const,
      detail: merchant.closeProblem ?? "",
    })),
    ...urgent.map(asStoredInvoice).map(({ id, merchant, flags }) => ({
      ...inboxMerchantFields(merchant),
      kind: "invoice_urgent" as const,
      invoiceId: id,
      detail: flags.find(({ kind }) => kind === "ending")?.reason ?? "",
    })),
    ...countItem(
      "invoices_to_review",
      drafts,
      "Invoices",
      `${plural(drafts, "draft awaits", "drafts await")} approval.`,
    ),
    ...stuck.map(asStoredInvoice).map((invoice) => ({
      ...inboxMerchantFields(invoice.merchant),
      kind: "invoice_stuck" as const,
      invoiceId: invoice.id,
      detail: `${formatMoney(uncollectedAmount(invoice))} of ${invoiceName(invoice)}${moreInvoicesSuffix(invoice.merchantId)}. ${invoice.obstacle}`,
    })),
    ...nearCap.map((merchant) => ({
      ...inboxMerchantFields(merchant),
      kind: "near_cap" as const,
      detail: "This period's fees and overage come to 80% of the cap or more.",
    })),
    ...countItem(
      "deliveries_failed",
      undelivered,
      "Deliveries",
      `${plural(undelivered, "message")} to the app or to staff could not be sent.`,
    ),
  ];
}
