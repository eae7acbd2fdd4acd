"use client";

import { isAwaitingCollection } from "@/domain/invoices/lifecycle";
import type { StoredInvoice } from "@/server/books/documents";
import { Badge } from "./badge";
import { useMe } from "./signed-in";
import { DIRECT_INVOICE_LOOKS, INVOICE_LOOKS, StatusBadge } from "./status-badges";

export function InvoiceStatusBadge({ invoice }: { invoice: StoredInvoice }) {
  const { now } = useMe();
  const { status, isDirect, dueAt } = invoice;
  if (dueAt && dueAt <= now && isAwaitingCollection(invoice)) return <Badge tone="bad">Overdue</Badge>;
  return <StatusBadge look={(isDirect && DIRECT_INVOICE_LOOKS[status]) || INVOICE_LOOKS[status]} />;
}
