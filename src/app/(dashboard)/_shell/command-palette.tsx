"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Command } from "cmdk";
import { type LucideIcon, ReceiptText, Repeat, Search, ShoppingBag, Store, Undo2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { useApi } from "@/components/api";
import { type Closable, OVERLAY, PANEL } from "@/components/dialog";
import { failureOf } from "@/components/failure";
import { MERCHANT_LOOKS, StatusBadge } from "@/components/status-badges";
import { usePageGroups } from "./pages";

interface Result {
  href: string;
  icon: LucideIcon;
  label: string;
  detail?: string;
  badge?: ReactNode;
}

function useResults(q: string): { results: Result[]; isCurrent: boolean; problem?: string } {
  const query = useQuery(
    useApi().search.all.queryOptions({ q }, { enabled: q !== "", placeholderData: keepPreviousData }),
  );
  const {
    merchants = [],
    invoices = [],
    creditNotes = [],
    orders = [],
    contracts = [],
  } = (q && query.data) || {};
  const results = [
    ...usePageGroups()
      .flatMap(({ pages }) => pages)
      .filter(({ label }) => label.toLowerCase().includes(q.toLowerCase())),
    ...merchants.map(({ id, name, domain, status }) => ({
      href: `/merchants/${id}`,
      icon: Store,
      label: name,
      detail: domain,
      badge: <StatusBadge look={MERCHANT_LOOKS[status]} />,
    })),
    ...invoices.map(({ id, name, merchantName }) => ({
      href: `/invoices/${id}`,
      icon: ReceiptText,
      label: name,
      detail: merchantName,
    })),
    ...creditNotes.map(({ id, name, merchantName }) => ({
      href: `/credits/${id}`,
      icon: Undo2,
      label: name,
      detail: merchantName,
    })),
    ...orders.map(({ merchantId, merchantName, label }) => ({
      href: `/merchants/${merchantId}/orders?q=${encodeURIComponent(label)}`,
      icon: ShoppingBag,
      label: `Order ${label}`,
      detail: merchantName,
    })),
    ...contracts.map(({ id, merchantId, merchantName, shopifyId, customerName }) => ({
      href: `/merchants/${merchantId}/store/contracts/${id}`,
      icon: Repeat,
      label: `Contract ${shopifyId}`,
      detail: customerName ? `${customerName}, at ${merchantName}` : merchantName,
    })),
  ];
  return {
    results,
    isCurrent: q === "" || !(query.isPending || query.isPlaceholderData),
    problem: query.error ? failureOf(query.error).message : undefined,
  };
}

export function CommandPalette({ onClose }: Closable) {
  const router = useRouter();
  const [typed, setTyped] = useState("");
  const [chosen, setChosen] = useState("");
  const { results, isCurrent, problem } = useResults(typed.trim());
  const selected = results.find(({ href }) => href === chosen) ?? results[0];

  return (
    <Command.Dialog
      open
      onOpenChange={onClose}
      label="Search"
      shouldFilter={false}
      loop
      value={selected?.href ?? ""}
      onValueChange={setChosen}
      // Ignore Enter while the results are still those of an earlier search.
      onKeyDown={(event) => event.key === "Enter" && !isCurrent && event.preventDefault()}
      overlayClassName={OVERLAY}
      contentClassName={`${PANEL} fixed inset-x-3 top-[9vh] z-50 w-auto! max-w-xl overflow-hidden`}
    >
      <div className="flex items-center gap-2.5 border-line border-b px-4">
        <Search aria-hidden className="size-4 text-muted" />
        <Command.Input
          value={typed}
          onValueChange={setTyped}
          maxLength={200}
          placeholder="A name, domain, e-mail, order or any Shopify id"
          className="h-12 min-w-0 flex-1 text-[15px] outline-none placeholder:text-muted"
        />
      </div>
      <Command.List aria-busy={!isCurrent} className="max-h-[60vh] overflow-y-auto p-1.5">
        {results.map(({ href, icon: Icon, label, detail, badge }) => (
          <Command.Item
            key={href}
            value={href}
            onSelect={() => {
              router.push(href);
              onClose();
            }}
            className="flex h-10 cursor-pointer items-center gap-2.5 rounded-md px-2.5 data-[selected=true]:bg-sunken"
          >
            <Icon aria-hidden className="size-4 shrink-0 text-muted" />
            <span className="truncate font-medium">{label}</span>
            <span className="min-w-0 flex-1 truncate text-muted text-xs">{detail}</span>
            {badge}
          </Command.Item>
        ))}
      </Command.List>
      {results.length === 0 && (
        <p role="status" className="px-4 pt-5 pb-8 text-center text-muted">
          {problem ?? (isCurrent ? "Nothing matches." : "Searching…")}
        </p>
      )}
      <p className="border-line border-t bg-canvas px-4 py-2 text-muted text-xs max-sm:hidden">
        Arrow keys to move · Enter to open · Esc to close
      </p>
    </Command.Dialog>
  );
}
