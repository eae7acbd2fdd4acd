import clsx from "clsx";
import { ChevronLeft } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "./link";

interface Heading {
  title: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
}

export function BackLink({ href, label }: { href: string; label: string }) {
  return (
    <Link href={href} className="-ml-1 inline-flex h-6 items-center text-muted text-xs hover:text-ink">
      <ChevronLeft aria-hidden className="size-3.5" />
      {label}
    </Link>
  );
}

export function PageHeader({
  title,
  badge,
  description,
  actions,
  back,
}: Heading & { badge?: ReactNode; back?: { href: string; label: string } }) {
  return (
    <header className="flex flex-wrap items-end justify-between gap-3">
      <div className="min-w-0">
        {back && <BackLink {...back} />}
        <div className="flex flex-wrap items-center gap-x-2.5">
          <h1 className="min-w-0 font-semibold text-2xl tracking-tight">{title}</h1>
          {badge}
        </div>
        {description && <p className="mt-1 max-w-3xl text-muted">{description}</p>}
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </header>
  );
}

/** `flush` is for content that runs to the edges, such as a table. */
export function Card({
  title,
  description,
  actions,
  flush,
  children,
}: Partial<Heading> & { flush?: boolean; children: ReactNode }) {
  return (
    <section
      aria-label={typeof title === "string" ? title : undefined}
      className="min-w-0 rounded-xl border border-line bg-surface shadow-raised"
    >
      {title && (
        <div
          className={clsx(
            "flex min-h-12 flex-wrap items-center justify-between gap-2 px-4 pt-3",
            flush && "pb-3",
          )}
        >
          <div className={clsx("min-w-0 flex-1", description ? "basis-48" : "basis-32")}>
            <h2 className="font-semibold text-[15px]">{title}</h2>
            {description && <p className="text-muted text-xs">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
        </div>
      )}
      <div className={clsx(!flush && "space-y-4 p-4", !flush && title && "pt-3")}>{children}</div>
    </section>
  );
}

export function WithAside({ aside, children }: { aside: ReactNode; children: ReactNode }) {
  return (
    <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_22rem]">
      <div className="min-w-0 space-y-5">{children}</div>
      <div className="min-w-0 space-y-5">{aside}</div>
    </div>
  );
}

export function Toolbar({ end, children }: { end?: ReactNode; children: ReactNode }) {
  return (
    <div className="flex flex-wrap items-center gap-2 px-4 py-3">
      {children}
      {end && <div className="ml-auto flex gap-2">{end}</div>}
    </div>
  );
}
