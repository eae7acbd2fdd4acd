"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import { Button } from "@/components/button";
import { Labelled, PausingInput, Select } from "@/components/controls";
import { formatPeriod, TRIAL_PERIOD_INDEX } from "@/domain/periods";
import { isoDay } from "@/domain/time";
import type { PreviewView } from "@/server/books/invoices";
import type { PreviewRequestState } from "./preview-request";

const RANGE = "range";

export function PeriodPicker({
  preview,
  state: { typed, isRange, errors, change },
}: {
  preview: PreviewView | undefined;
  state: PreviewRequestState;
}) {
  const periods = preview?.periods ?? [];
  const open = preview?.openPeriodIndex ?? 0;
  const index = typed.period ?? open;
  const goTo = (period: number | null) => change({ period, from: "", to: "" });

  const options = periods.map((period): [string, string] => {
    const note = period.index === TRIAL_PERIOD_INDEX ? " (trial)" : period.index === open ? " (open)" : "";
    return [String(period.index), formatPeriod(period) + note];
  });
  const choose = (value: string) => {
    if (value !== RANGE) goTo(Number(value));
    else if (preview)
      change({ period: null, from: isoDay(preview.period.start), to: isoDay(preview.period.end) });
  };

  if (!preview && !isRange)
    return typed.period === null ? (
      <div />
    ) : (
      <Button onClick={() => goTo(null)}>Go to the open period</Button>
    );
  const neighbour = (step: number, end: string) => {
    if (isRange) return "Choose a period instead of a range of days to use this.";
    return periods.some((period) => period.index === index + step) ? undefined : end;
  };
  return (
    <div className="flex min-w-0 flex-wrap items-end gap-2">
      <div className="flex min-w-0 gap-1.5">
        <Button
          icon={ChevronLeft}
          aria-label="Earlier period"
          unavailable={neighbour(-1, "This is the first period.")}
          onClick={() => goTo(index - 1)}
        />
        <Select
          aria-label="Period"
          options={[...options, [RANGE, "Any range of days…"]]}
          value={isRange ? RANGE : index}
          onChange={({ target }) => choose(target.value)}
        />
        <Button
          icon={ChevronRight}
          aria-label="Later period"
          unavailable={neighbour(1, "This is the latest period.")}
          onClick={() => goTo(index + 1)}
        />
      </div>
      {isRange && (
        <>
          <Labelled label="From" error={errors.from}>
            {(control) => (
              <PausingInput
                {...control}
                type="date"
                value={typed.from}
                onPause={(from) => change({ from })}
              />
            )}
          </Labelled>
          <Labelled label="Up to, not including" error={errors.to}>
            {(control) => (
              <PausingInput {...control} type="date" value={typed.to} onPause={(to) => change({ to })} />
            )}
          </Labelled>
        </>
      )}
    </div>
  );
}
