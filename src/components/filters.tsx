"use client";

import type { ReactNode } from "react";
import { dayField } from "@/domain/fields";
import type { Options } from "./controls";
import { CONTROL, PausingInput, Select } from "./controls";
import { useFilter } from "./table-state";

/** A table's filter, whose blank choice filters nothing. */
export function FilterSelect({
  label,
  blank,
  options,
  filter: [value, set],
}: {
  label: string;
  blank: string;
  options: Options;
  filter: readonly [string | undefined, (value: string | null) => void];
}) {
  return (
    <Select
      aria-label={label}
      blank={blank}
      options={options}
      value={value ?? ""}
      onChange={({ target }) => set(target.value)}
    />
  );
}

/** A range of UTC days that is kept in the URL, and the inputs that set it. */
export function useDayRange(): { range: { from?: string; to?: string }; inputs: ReactNode } {
  const [from, setFrom] = useFilter("from");
  const [to, setTo] = useFilter("to");
  return {
    range: { from: dayField.safeParse(from).data, to: dayField.safeParse(to).data },
    inputs: (
      <div className="flex flex-wrap items-center gap-2 text-muted">
        <PausingInput
          type="date"
          aria-label="From day"
          className={CONTROL}
          value={from ?? ""}
          onPause={setFrom}
        />
        to
        <PausingInput type="date" aria-label="To day" className={CONTROL} value={to ?? ""} onPause={setTo} />
      </div>
    ),
  };
}
