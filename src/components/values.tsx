import type { ReactNode } from "react";
import { formatAmount, type Money } from "@/domain/money";
import { formatDay, formatTime } from "@/domain/time";

export const NONE = <span className="text-muted">–</span>;

export function Amount({ value }: { value: Money | null | undefined }) {
  if (!value) return NONE;
  return (
    <span className="whitespace-nowrap tabular-nums">
      {formatAmount(value)}{" "}
      <span className="font-normal text-[max(0.75rem,0.6em)] text-muted">{value.currency}</span>
    </span>
  );
}

export function Time({ value, dayOnly }: { value: Date | null; dayOnly?: boolean }) {
  if (!value) return NONE;
  return (
    <time dateTime={value.toISOString()} title={formatTime(value)} className="whitespace-nowrap">
      {dayOnly ? formatDay(value) : formatTime(value)}
    </time>
  );
}

/** A value with a line of small print under it. */
export function Stacked({ detail, children }: { detail: ReactNode; children: ReactNode }) {
  return (
    <div>
      <div>{children}</div>
      {detail && <div className="font-normal text-muted text-xs">{detail}</div>}
    </div>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }) {
  return (
    <dl className="grid grid-cols-[6rem_minmax(0,1fr)] gap-x-3 gap-y-2">
      {Object.entries(facts).map(([label, value]) => (
        <div key={label} className="contents">
          <dt className="text-muted">{label}</dt>
          <dd>{value ?? NONE}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Figures({ figures }: { figures: Record<string, ReactNode> }) {
  return (
    <dl className="flex flex-wrap gap-x-10 gap-y-3">
      {Object.entries(figures).map(([label, value]) => (
        <div key={label}>
          <dt className="text-muted text-xs">{label}</dt>
          <dd className="mt-0.5 font-semibold text-xl tabular-nums tracking-tight">{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Referred({ value }: { value: boolean | null }) {
  return value ? "Yes" : <span className="text-muted">{value === null ? "Not stated" : "No"}</span>;
}
