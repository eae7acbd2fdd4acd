"use client";

import { Link } from "./link";

/** Scrolls the current tab to the middle of its row, because on a narrow screen it may be out of view. */
function centre(tab: HTMLElement | null): void {
  const row = tab?.parentElement;
  if (tab && row) row.scrollLeft = tab.offsetLeft - (row.clientWidth - tab.offsetWidth) / 2;
}

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: { href: string; label: string; isCurrent: boolean }[];
}) {
  return (
    <nav aria-label={label} className="relative flex gap-5 overflow-x-auto shadow-[inset_0_-1px_var(--line)]">
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          ref={tab.isCurrent ? centre : undefined}
          aria-current={tab.isCurrent ? "page" : undefined}
          className="whitespace-nowrap border-transparent border-b-2 py-2 font-medium text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-accent"
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
