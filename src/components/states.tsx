"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import { Lock, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import type { Permission } from "@/domain/permissions";
import { Button } from "./button";
import { failureOf } from "./failure";
import { Notice } from "./notice";
import { useDenial } from "./signed-in";

export function Skeleton({ lines = 4 }: { lines?: number }) {
  return (
    <div role="status" aria-busy aria-label="Loading" className="space-y-4 p-4 motion-safe:animate-pulse">
      {Array.from({ length: lines }, (_, line) => line).map((line) => (
        <div key={line} className="h-4 rounded bg-sunken" style={{ width: `${95 - ((line * 23) % 45)}%` }} />
      ))}
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  action,
  children,
}: {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}) {
  return (
    <div className="flex flex-col items-center gap-1 px-4 py-12 text-center">
      <Icon aria-hidden className="mb-2 size-9 rounded-lg bg-sunken p-2 text-muted" />
      <p className="font-medium">{title}</p>
      {children && <p className="max-w-md text-muted">{children}</p>}
      {action && <div className="mt-3">{action}</div>}
    </div>
  );
}

export type Query<Data> = Pick<UseQueryResult<Data, unknown>, "data" | "error" | "isPlaceholderData"> & {
  refetch(): unknown;
};

/** The loading and error states of a query. An error hides older data, which could be mistaken for current. */
export function Loaded<Data>({
  query,
  lines,
  children,
}: {
  query: Query<Data>;
  lines?: number;
  children: (data: Data) => ReactNode;
}) {
  if (query.error) {
    return (
      <div className="p-3">
        <Notice tone="bad" action={<Button onClick={() => query.refetch()}>Try again</Button>}>
          {failureOf(query.error).message}
        </Notice>
      </div>
    );
  }
  return query.data === undefined ? <Skeleton lines={lines} /> : children(query.data);
}

/** Shows why a page is closed to this role. This is only an explanation: the server enforces the permission. */
export function Restricted({ to, children }: { to: Permission; children: ReactNode }) {
  const denial = useDenial(to);
  return denial ? (
    <Empty icon={Lock} title="This page is not open to your role">
      {denial}
    </Empty>
  ) : (
    children
  );
}

export function Progress({ label, percent }: { label: string; percent: number }) {
  return (
    <div>
      <div className="mb-1.5 flex justify-between">
        <span>{label}</span>
        <span className="text-muted tabular-nums">{percent}%</span>
      </div>
      <div
        role="progressbar"
        aria-label={label}
        aria-valuenow={percent}
        className="h-1.5 overflow-hidden rounded-full bg-sunken"
      >
        <div
          className="h-full rounded-full bg-accent transition-[width]"
          style={{ width: `${Math.max(2, percent)}%` }}
        />
      </div>
    </div>
  );
}
