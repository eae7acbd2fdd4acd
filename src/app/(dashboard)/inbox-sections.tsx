"use client";

import { useQuery } from "@tanstack/react-query";
import { ChevronRight, Inbox } from "lucide-react";
import { useApi } from "@/components/api";
import type { Tone } from "@/components/badge";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { useMe } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { StatusBadge } from "@/components/status-badges";
import { groupBy } from "@/domain/collections";
import { INBOX_LABELS, INBOX_SECTIONS, type InboxItem, inboxSectionOf } from "@/domain/inbox";

const TONES: Partial<Record<InboxItem["kind"], Tone>> = {
  operation_unknown: "bad",
  parked: "bad",
  partner_down: "bad",
  provider_down: "bad",
  add_on_failed: "bad",
  run_asking: "bad",
  books_failed: "bad",
  credit_failed: "bad",
  credit_to_approve: "info",
  reduction_to_approve: "info",
  missing_rate: "bad",
  invoice_urgent: "bad",
  offer_lapsing: "info",
  invoices_to_review: "info",
  import_ready: "info",
  trial_ending: "neutral",
  no_plan: "neutral",
};

function hrefOf(item: InboxItem): string {
  if (item.kind === "dead_letters") return "/webhooks";
  if (item.kind === "invoices_to_review") return "/invoices";
  if (item.kind === "deliveries_failed") return "/deliveries?status=failed";
  if (item.kind === "reduction_to_approve") return "/approvals";
  if (item.kind === "partner_down") return "/settings";
  if (item.kind === "findings") return "/reconciliation";
  if (item.kind === "provider_down" || item.kind === "payment_unmatched") return "/payments";
  if ("paymentId" in item) return `/payments/${item.paymentId}`;
  if ("runId" in item) return `/reconciliation/${item.runId}`;
  if ("noteId" in item) return `/credits/${item.noteId}`;
  if ("invoiceId" in item) return `/invoices/${item.invoiceId}`;
  if (item.kind.startsWith("operation")) return `/operations?q=${encodeURIComponent(item.merchantName)}`;
  const merchant = `/merchants/${item.merchantId}`;
  if (item.kind === "books_failed" || item.kind === "over_returned")
    return item.merchantId ? `${merchant}/statement` : "/reports";
  if (item.kind === "store_billing") return `${merchant}/store`;
  if (item.kind === "store_balance") return `${merchant}/store/pre-orders`;
  if ("importId" in item) return `${merchant}/imports/${item.importId}`;
  return "period" in item ? `${merchant}/preview?period=${item.period}` : merchant;
}

function InboxList({ items }: { items: InboxItem[] }) {
  if (items.length === 0)
    return (
      <Empty icon={Inbox} title="Nothing needs you">
        Work appears here when it needs a person, such as invoices to review, operations with an unknown
        outcome and imports to confirm.
      </Empty>
    );
  return (
    <ul className="divide-y divide-line border-line border-t">
      {items.map((item) => (
        <li key={item.kind + hrefOf(item) + item.detail} className="overflow-hidden last:rounded-b-xl">
          <Link
            href={hrefOf(item)}
            className="flex items-center gap-3 px-4 py-2.5 -outline-offset-2 hover:bg-canvas"
          >
            <span className="grid min-w-0 flex-1 items-center gap-x-4 gap-y-0.5 md:grid-cols-[8rem_13rem_1fr]">
              <span>
                <StatusBadge look={{ label: INBOX_LABELS[item.kind], tone: TONES[item.kind] ?? "warn" }} />
              </span>
              <span className="truncate font-medium">{item.merchantName}</span>
              <span className="min-w-0 text-muted">{item.detail}</span>
            </span>
            <ChevronRight aria-hidden className="size-4 shrink-0 text-muted" />
          </Link>
        </li>
      ))}
    </ul>
  );
}

export function InboxSections() {
  const { role } = useMe();
  const inbox = useQuery(useApi().home.inbox.queryOptions());
  const sections = groupBy(inbox.data ?? [], (item) => inboxSectionOf(item, role));
  return INBOX_SECTIONS.filter((title, index) => index === 0 || sections.has(title)).map((title) => (
    <Card key={title} title={title} flush>
      <Loaded query={inbox}>{() => <InboxList items={sections.get(title) ?? []} />}</Loaded>
    </Card>
  ));
}
