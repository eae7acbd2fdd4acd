"use client";

import clsx from "clsx";
import {
  ArrowLeftRight,
  ArrowRight,
  CalendarClock,
  FileText,
  FileUp,
  Gauge,
  History,
  Landmark,
  Layers,
  type LucideIcon,
  MessageSquare,
  Plug,
  Puzzle,
  Receipt,
  ReceiptText,
  Repeat,
  Scale,
  Settings,
  ShieldCheck,
  ShoppingBag,
  Store,
  Tag,
  Undo2,
  Users,
} from "lucide-react";
import type { LabelledValues } from "@/domain/labelled-values";
import type { Page } from "@/domain/page";
import type { HistoryEntry } from "@/server/office/history";
import { Badge } from "./badge";
import { Link } from "./link";
import { Empty, Loaded, type Query } from "./states";
import { Pager } from "./table";
import type { PageState } from "./table-state";
import { Time } from "./values";

const ICONS: Record<string, LucideIcon> = {
  merchant: Store,
  terms: FileText,
  note: MessageSquare,
  import: FileUp,
  plan: Layers,
  rate: ArrowLeftRight,
  staff: Users,
  settings: Settings,
  subscription: Repeat,
  charge: Receipt,
  invoice: ReceiptText,
  credit: Undo2,
  partner: Plug,
  reconciliation: Scale,
  usage: Gauge,
  order: ShoppingBag,
  connection: Plug,
  privacy: ShieldCheck,
  discount: Tag,
  add_on: Puzzle,
  payment: Landmark,
  contract: Repeat,
  pre_order: CalendarClock,
};

export const MERCHANT_TOPICS = {
  subscription: "Subscriptions",
  charge: "Charges",
  credit: "Credits and refunds",
  terms: "Terms",
  note: "Notes",
  invoice: "Invoices",
  payment: "Payments",
  add_on: "Add-ons",
  contract: "Shoppers' contracts",
  pre_order: "Pre-orders",
  usage: "Usage",
  order: "Orders",
  import: "Imports",
  connection: "Connection",
  partner: "Shopify's log",
  reconciliation: "Reconciliation",
  merchant: "Details",
  privacy: "Privacy",
};

function hrefOf({ kind, merchantId, subjectId }: HistoryEntry): string | undefined {
  const pages: Record<string, string> = {
    import: `/merchants/${merchantId}/imports`,
    invoice: "/invoices",
    credit: "/credits",
    payment: "/payments",
    contract: `/merchants/${merchantId}/store/contracts`,
  };
  const page = pages[kind.split(".")[0] ?? ""];
  return page && subjectId ? `${page}/${subjectId}` : undefined;
}

const CHANGES_SHOWN = 30;

export function Changes({ before, after }: { before: LabelledValues | null; after: LabelledValues | null }) {
  const labels = Object.keys({ ...before, ...after });
  if (labels.length === 0) return null;
  return (
    <dl className="mt-1.5 space-y-0.5 rounded-md bg-canvas px-2.5 py-2 text-[13px]">
      {labels.slice(0, CHANGES_SHOWN).map((label) => (
        <div key={label}>
          <dt className="mr-2 inline text-muted">{label}</dt>
          <dd className="inline">
            {before?.[label] && <del className="text-muted">{before[label]}</del>}
            {before?.[label] && after?.[label] && (
              <ArrowRight aria-label="changed to" className="mx-1 inline size-3 text-muted" />
            )}
            {after?.[label]}
          </dd>
        </div>
      ))}
      {labels.length > CHANGES_SHOWN && (
        <div>
          <dt className="mr-2 inline text-muted">And</dt>
          <dd className="inline">{labels.length - CHANGES_SHOWN} more</dd>
        </div>
      )}
    </dl>
  );
}

function Entry({ entry, namesMerchant }: { entry: HistoryEntry; namesMerchant?: boolean }) {
  const { kind, summary, merchantId, merchant, actorName, source, reason, note } = entry;
  const href = hrefOf(entry);
  const topic = kind.split(".")[0] ?? "";
  const Icon = ICONS[topic] ?? History;
  return (
    <li className="flex gap-3 px-4 py-3">
      <Icon
        aria-hidden
        className={clsx(
          "size-7 shrink-0 rounded-full p-1.5",
          note ? "bg-warn-soft text-warn" : "bg-sunken text-muted",
        )}
      />
      <div className="min-w-0 flex-1">
        <p className="whitespace-pre-wrap">
          {href ? (
            <Link href={href} className="hover:underline">
              {summary}
            </Link>
          ) : (
            (note ?? summary)
          )}{" "}
          {!entry.succeeded && <Badge tone="bad">Problem</Badge>}
        </p>
        {reason && <p className="text-muted">“{reason}”</p>}
        <p className="mt-0.5 text-muted text-xs">
          {namesMerchant && merchant && (
            <>
              <Link href={`/merchants/${merchantId}`} className="underline">
                {merchant.name}
              </Link>
              {" · "}
            </>
          )}
          {note && "Note by "}
          {actorName} · {source} · <Time value={entry.occurredAt} />
        </p>
        <Changes before={entry.before} after={entry.after} />
      </div>
    </li>
  );
}

/** Entries of the audit log, newest first. */
export function Timeline({
  query,
  state,
  namesMerchants,
}: {
  query: Query<Page<HistoryEntry>>;
  state: PageState;
  namesMerchants?: boolean;
}) {
  return (
    <div className="border-line border-t">
      <Loaded query={query}>
        {(page) => (
          <>
            {page.total === 0 ? (
              <Empty icon={History} title="No entry to show" />
            ) : (
              <ol className="divide-y divide-line">
                {page.rows.map((entry) => (
                  <Entry key={entry.id} entry={entry} namesMerchant={namesMerchants} />
                ))}
              </ol>
            )}
            <Pager page={page} state={state} />
          </>
        )}
      </Loaded>
    </div>
  );
}
