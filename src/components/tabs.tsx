import Link from "next/link";

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: { href: string; label: string; isCurrent: boolean }[];
}) {
  return (
    <nav aria-label={label} className="flex gap-5 overflow-x-auto shadow-[inset_0_-1px_var(--line)]">
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          aria-current={tab.isCurrent ? "page" : undefined}
          className="whitespace-nowrap border-transparent border-b-2 py-2 font-medium text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-accent"
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
