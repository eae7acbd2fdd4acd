"use client";

import clsx from "clsx";
import { Search } from "lucide-react";
import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useId, useState } from "react";

export const CONTROL =
  "h-8 min-w-0 max-w-full rounded-md border border-line-strong bg-surface px-2.5 text-ink placeholder:text-muted aria-invalid:border-bad";

export interface Labelling {
  label: string;
  hint?: ReactNode;
  error?: string;
}

interface ControlProps {
  id: string;
  className: string;
  "aria-describedby"?: string;
  "aria-invalid"?: true;
}

/** Ties a label, and a hint or an error, to a control. */
export function Labelled({
  label,
  hint,
  error,
  children,
}: Labelling & { children: (props: ControlProps) => ReactNode }) {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className="min-w-0">
      <label htmlFor={id} className="mb-1 block font-medium text-[13px]">
        {label}
      </label>
      {children({
        id,
        className: clsx(CONTROL, "w-full"),
        "aria-describedby": note ? `${id}-note` : undefined,
        "aria-invalid": error ? true : undefined,
      })}
      {note && (
        <p
          id={`${id}-note`}
          role={error ? "alert" : undefined}
          className={clsx("mt-1 text-xs", error ? "text-bad" : "text-muted")}
        >
          {note}
        </p>
      )}
    </div>
  );
}

/** Options by value. Pass pairs where the values are numbers, which an object would reorder. */
export type Options = Record<string, string> | [value: string, label: string][];

export function Select({
  options,
  blank,
  className = CONTROL,
  ...props
}: ComponentProps<"select"> & { options: Options; blank?: string }) {
  return (
    <select {...props} className={clsx(className, "select-arrow", props.value === "" && "text-muted!")}>
      {blank !== undefined && <option value="">{blank}</option>}
      {(Array.isArray(options) ? options : Object.entries(options)).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function Checkbox({ label, ...props }: ComponentProps<"input"> & { label: ReactNode }) {
  return (
    <label className="flex min-h-6 w-fit cursor-pointer items-center gap-2">
      <input type="checkbox" {...props} className="size-4 shrink-0 accent-accent" />
      {label}
    </label>
  );
}

const TYPING_PAUSE_MS = 250;

/** An input that reports its text once the typing pauses, and follows `value` when that changes elsewhere. */
export function PausingInput({
  value,
  onPause,
  ...props
}: Omit<ComponentProps<"input">, "onPause"> & { value: string; onPause: (text: string) => void }) {
  const [typed, setTyped] = useState<string | null>(null);
  const report = useEffectEvent((text: string) => {
    onPause(text);
    setTyped(null);
  });
  useEffect(() => {
    if (typed === null) return;
    const timer = setTimeout(() => report(typed), TYPING_PAUSE_MS);
    // Drop the pending report when a link is clicked, because changing the URL would cancel the navigation.
    const giveWay = ({ target }: MouseEvent) => {
      if (target instanceof Element && target.closest("a[href]:not([download])")) clearTimeout(timer);
    };
    document.addEventListener("click", giveWay);
    return () => {
      clearTimeout(timer);
      document.removeEventListener("click", giveWay);
    };
  }, [typed]);
  return <input {...props} value={typed ?? value} onChange={(event) => setTyped(event.target.value)} />;
}

export function SearchBox({
  label,
  value,
  onSearch,
}: {
  label: string;
  value: string;
  onSearch: (text: string) => void;
}) {
  return (
    <div className="relative min-w-0 grow sm:w-72 sm:grow-0">
      <Search aria-hidden className="pointer-events-none absolute top-2 left-2.5 size-4 text-muted" />
      <PausingInput
        type="search"
        maxLength={200}
        aria-label={label}
        placeholder={label}
        value={value}
        onPause={onSearch}
        className={clsx(CONTROL, "w-full pl-8")}
      />
    </div>
  );
}

/** One choice among a few, each with its count. */
export function Chips<Value extends string | null>({
  label,
  value,
  chips,
  onChange,
}: {
  label: string;
  value: Value;
  chips: { value: Value; label: string; count: string; title?: string }[];
  onChange: (value: Value) => void;
}) {
  return (
    <fieldset aria-label={label} className="flex min-w-0 flex-wrap gap-1.5">
      {chips.map((chip) => (
        <button
          key={chip.label}
          type="button"
          title={chip.title}
          aria-pressed={chip.value === value}
          onClick={() => onChange(chip.value)}
          className="h-7 cursor-pointer rounded-full border border-line px-2.5 text-[13px] text-muted hover:text-ink aria-pressed:border-accent aria-pressed:bg-accent-soft aria-pressed:text-accent"
        >
          {chip.label} <span className="font-semibold tabular-nums">{chip.count}</span>
        </button>
      ))}
    </fieldset>
  );
}
