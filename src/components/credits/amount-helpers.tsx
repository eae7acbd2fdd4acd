"use client";

import { useFormContext, useWatch } from "react-hook-form";
import { Button } from "@/components/button";
import { Labelled } from "@/components/controls";
import { FieldRow, SelectField } from "@/components/form";
import { Amount, Figures, Time } from "@/components/values";
import type { CreditableAmounts, CreditableCharge } from "@/domain/credits/creditable-amounts";
import { baseFeeForDays, ceilingOf } from "@/domain/credits/creditable-amounts";
import type { CreditForm } from "@/domain/credits/request";
import type { Money } from "@/domain/money";
import { formatMoney, toDecimal } from "@/domain/money";
import { unusedMonthsCredit } from "@/domain/subscriptions/proration";
import { plural } from "@/domain/text";
import { isoDay } from "@/domain/time";

export function ChargeFigures({ charge: { amount, left, paidAt, test } }: { charge: CreditableCharge }) {
  const paid = paidAt ? <Time value={paidAt} dayOnly /> : test ? "A test" : "Not yet";
  return (
    <div className="rounded-lg bg-canvas p-3">
      <Figures
        figures={{
          Charged: <Amount value={amount} />,
          "Left to give back": <Amount value={left} />,
          Paid: paid,
        }}
      />
    </div>
  );
}

/** Shortcuts that fill in the amount of the enclosing form. */
export function AmountHelpers({
  creditable,
  charge,
}: {
  creditable: CreditableAmounts;
  charge: CreditableCharge;
}) {
  const { setValue, getValues } = useFormContext<CreditForm>();
  const days = useWatch<CreditForm, "days">({ name: "days" });
  const share = useWatch<CreditForm, "share">({ name: "share" });
  const { period, kind, createdAt, shares } = charge;
  const line = shares.find(({ name }) => name === (creditable.part?.share ?? share));
  const { amount } = line ?? charge;
  const fill = (value: Money | null, category?: CreditForm["category"]) => {
    setValue("amount", value ? toDecimal(value) : "", { shouldValidate: value !== null });
    if (category && !getValues("category")) setValue("category", category, { shouldValidate: true });
  };
  const fillDays = (chosen: CreditForm["days"]) => {
    setValue("days", chosen);
    if (chosen) fill(baseFeeForDays({ amount, period }, chosen), "unused_time");
  };
  const fillWhole = (value: Money | null, category?: CreditForm["category"]) => {
    fillDays(null);
    fill(value, category);
  };
  const year = kind === "one_time" ? unusedMonthsCredit(amount, createdAt, creditable.now) : null;
  const bounds = period && { min: isoDay(period.start), max: isoDay(period.end) };
  const today = isoDay(creditable.now);
  return (
    <>
      {" "}
      {shares.length > 0 && !creditable.part && (
        <SelectField
          name="share"
          label="Line"
          blank="The whole charge"
          options={shares.map((each): [string, string] => [
            each.name,
            `${each.name} · ${formatMoney(each.left)} left`,
          ])}
          onChange={(name) => fillWhole(name ? ceilingOf(creditable, charge, name) : null)}
        />
      )}
      <div className="flex flex-wrap gap-2">
        <Button onClick={() => fillWhole(ceilingOf(creditable, charge, share))}>All that is left</Button>
        {bounds && (
          <Button
            aria-pressed={Boolean(days)}
            onClick={() =>
              fillDays(
                days
                  ? null
                  : { from: today > bounds.min && today < bounds.max ? today : bounds.min, to: bounds.max },
              )
            }
          >
            Unused days
          </Button>
        )}
        {year && year.months > 0 && (
          <Button onClick={() => fillWhole(year.credit, "plan_change")}>
            As a year, with {plural(year.months, "month")} unused
          </Button>
        )}
      </div>
      {days && (
        <FieldRow>
          {(["from", "to"] as const).map((end) => (
            <Labelled key={end} label={end === "from" ? "First unused day" : "Up to, not including"}>
              {(control) => (
                <input
                  {...control}
                  {...bounds}
                  type="date"
                  value={days[end]}
                  onChange={({ target }) => target.value && fillDays({ ...days, [end]: target.value })}
                />
              )}
            </Labelled>
          ))}
        </FieldRow>
      )}
    </>
  );
}
