import { creditNoteName } from "@/domain/credits/lifecycle";
import { invoiceName } from "@/domain/invoices/lifecycle";
import type { MerchantStatus } from "@/domain/merchants/merchant";
import { orderLabel } from "@/domain/orders/order";
import { findMerchants, merchantQuery, WITH_MERCHANT } from "@/server/accounts/merchants";
import { parseCreditNoteNumber, parseInvoiceNumber } from "@/server/books/documents";
import { orderIdOrNameFilters } from "@/server/metering/orders";
import type { Services } from "@/server/platform/context";
import type { Prisma } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";

const MAX_RESULTS = 8;

export interface SearchResults {
  merchants: { id: string; name: string; domain: string; status: MerchantStatus }[];
  invoices: { id: string; name: string; merchantName: string }[];
  creditNotes: { id: string; name: string; merchantName: string }[];
  orders: { merchantId: string; merchantName: string; key: string; label: string }[];
  contracts: {
    id: string;
    merchantId: string;
    merchantName: string;
    shopifyId: string;
    customerName: string | null;
  }[];
}

/**
 * Builds the filter for contracts. Only a complete id or e-mail address matches, because the search spans
 * every store's shoppers.
 */
function contractMatches(q: string): Prisma.StoreContractWhereInput {
  const id = bareId(q);
  return {
    merchant: { storeBilling: { isOn: true } },
    shopifyId: { not: null },
    OR: [{ shopifyId: id }, { customerId: id }, { customerEmail: q.toLowerCase() }],
  };
}

/**
 * Finds a merchant by name, domain, e-mail address or shop id, an order by its id or name, an invoice or a
 * credit note by its number, and a shopper's contract.
 */
export async function search(services: Services, q: string): Promise<SearchResults> {
  const { db } = services;
  const [candidates, orders, invoices, notes, contracts] = await Promise.all([
    findMerchants(services, merchantQuery.parse({ q }), { skip: 0, take: 50 }),
    db.order.findMany({ where: { OR: orderIdOrNameFilters(q) }, take: MAX_RESULTS }),
    db.invoice.findMany({ where: { number: parseInvoiceNumber(q) ?? -1 }, include: { merchant: true } }),
    db.creditNote.findMany({ where: { number: parseCreditNoteNumber(q) }, include: { merchant: true } }),
    db.storeContract.findMany({
      where: contractMatches(q),
      include: WITH_MERCHANT,
      orderBy: { createdAt: "desc" },
      take: MAX_RESULTS,
    }),
  ]);
  const owners = await db.merchant.findMany({
    where: { id: { in: orders.map(({ merchantId }) => merchantId) } },
  });
  const prefixScore = ({ name, domain }: { name: string; domain: string }) =>
    Number([name.toLowerCase(), domain].some((text) => text.startsWith(q.toLowerCase())));

  return {
    merchants: candidates
      .sort((a, b) => prefixScore(b) - prefixScore(a))
      .slice(0, MAX_RESULTS)
      .map(({ id, name, domain, status }) => ({ id, name, domain, status })),
    invoices: invoices.map((invoice) => ({
      id: invoice.id,
      name: invoiceName(invoice),
      merchantName: invoice.merchant.name,
    })),
    creditNotes: notes.map((note) => ({
      id: note.id,
      name: creditNoteName(note),
      merchantName: note.merchant.name,
    })),
    orders: orders.map((order) => ({
      merchantId: order.merchantId,
      merchantName: owners.find(({ id }) => id === order.merchantId)?.name ?? "",
      key: order.key,
      label: orderLabel(order),
    })),
    contracts: contracts.map(({ id, merchantId, merchant, shopifyId, customerName }) => ({
      id,
      merchantId,
      merchantName: merchant.name,
      shopifyId: shopifyId ?? "",
      customerName,
    })),
  };
}
