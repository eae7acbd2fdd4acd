import { z } from "zod";
import { FEE_METER } from "@/domain/app-pricing/contract";
import { keysOf } from "@/domain/collections";
import type { CalculatedInvoice, InvoiceTotals } from "@/domain/invoices/calculate-invoice";
import { invoiceNotices } from "@/domain/invoices/describe-invoice";
import { countByReason, filterOrderRows, ORDER_ROW_SORTS } from "@/domain/invoices/filter-order-rows";
import { invoiceName, isBilled } from "@/domain/invoices/lifecycle";
import { type OrderRow, toOrderRow } from "@/domain/invoices/order-row";
import { agreementAt } from "@/domain/merchants/agreement";
import { FEE_REASONS, type FeeReason } from "@/domain/orders/fee-reason";
import { type Page, paginate } from "@/domain/page";
import { firstPeriodIndex, openPeriodIndex, type Period, periodByIndex } from "@/domain/periods";
import { pseudonymOf } from "@/server/metering/orders";
import type { Services } from "@/server/platform/context";
import { tableQuery } from "@/server/platform/paging";
import { type CalculatedPreview, previewInvoice, previewRequest } from "./preview-invoice";

export const previewQuery = previewRequest.extend({
  ...tableQuery(ORDER_ROW_SORTS).shape,
  reason: z.enum(keysOf(FEE_REASONS)).optional(),
});

export interface PreviewView extends Omit<CalculatedInvoice, "orders"> {
  /** The same as `collectsBaseFee`, under the name that a stored invoice has for it. */
  isDirect: boolean;
  periodIndex: number | null;
  openPeriodIndex: number;
  /** Newest first. */
  periods: (Period & { index: number })[];
  notices: string[];
  /** The approved invoices of this period. */
  billedOn: { id: string; name: string }[];
  /** For a what-if, the totals at the agreed terms. */
  agreed: { totals: InvoiceTotals | null } | null;
  byReason: Partial<Record<FeeReason, number>>;
  orders: Page<OrderRow>;
}

const BLOCK_NOTICES = {
  frozen: "The shop is frozen or closed. Nothing is collected, and no revenue is expected, until it reopens.",
  uninstalled: "The app is uninstalled, so nothing more can be charged through Shopify.",
};

export function previewNotices({ merchant: { block, agreements }, invoice }: CalculatedPreview): string[] {
  const meters =
    agreementAt(agreements, new Date(invoice.period.end.getTime() - 1))?.shopifyMeters?.filter(
      (meter) => meter !== FEE_METER,
    ) ?? [];
  return [
    ...(meters.length > 0
      ? [`Shopify prices and bills ${meters.join(" and ")} itself, so that usage is not on this invoice.`]
      : []),
    ...(block ? [BLOCK_NOTICES[block]] : []),
    ...invoiceNotices(invoice),
  ];
}

export function orderRowsOf({ invoice }: CalculatedPreview): OrderRow[] {
  return invoice.orders.map((order) => toOrderRow(order, pseudonymOf));
}

async function findBilledInvoices(
  { db }: Services,
  merchantId: string,
  periodIndex: number,
): Promise<PreviewView["billedOn"]> {
  const invoices = await db.invoice.findMany({
    where: { merchantId, periodIndex },
    orderBy: { number: "asc" },
  });
  return invoices.filter(isBilled).map((invoice) => ({ id: invoice.id, name: invoiceName(invoice) }));
}

/** Returns the preview as its screen shows it, with one page of its orders. */
export async function viewPreview(
  services: Services,
  query: z.infer<typeof previewQuery>,
): Promise<PreviewView> {
  const preview = await previewInvoice(services, query);
  const {
    invoice,
    periodIndex,
    whatIf,
    account: { calendar },
  } = preview;

  const open = openPeriodIndex(calendar, preview.madeAt);
  const periods = [];
  for (let index = Math.max(open, periodIndex ?? open); index >= firstPeriodIndex(calendar); index--) {
    periods.push({ index, ...periodByIndex(calendar, index) });
  }

  return {
    ...invoice,
    isDirect: invoice.collectsBaseFee,
    periodIndex,
    openPeriodIndex: open,
    periods,
    notices: previewNotices(preview),
    billedOn: periodIndex === null ? [] : await findBilledInvoices(services, query.merchantId, periodIndex),
    agreed: whatIf && { totals: whatIf.agreed.totals },
    byReason: countByReason(invoice.orders),
    orders: paginate(filterOrderRows(orderRowsOf(preview), query), query),
  };
}
