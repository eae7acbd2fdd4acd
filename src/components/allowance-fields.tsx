"use client";

import { Plus, Trash2, X } from "lucide-react";
import { useFieldArray, useWatch } from "react-hook-form";
import { currencyField } from "@/domain/fields";
import { formatMoney } from "@/domain/money";
import { priceOverage } from "@/domain/plans/overage";
import { overageSchema } from "@/domain/plans/terms";
import { formatCount } from "@/domain/text";
import { Button } from "./button";
import { FieldRow, SelectField, TextField } from "./form";

const MODES = {
  graduated: "Graduated: each unit at its own tier",
  volume: "Volume: all units at the last tier reached",
};

/** A worked example, since graduated and volume are easy to mix up. */
function OverageExample({ name }: { name: string }) {
  const [typed, typedCurrency] = useWatch({ name: [name, "terms.currency"] });
  const overage = overageSchema.safeParse(typed).data;
  const currency = currencyField.safeParse(typedCurrency).data;
  if (!overage || !currency) return null;
  const units = Math.ceil((overage.tiers.at(-2)?.upTo ?? 100) * 1.5);
  return (
    <p className="text-muted text-xs">
      {formatCount(units)} units past the allowance cost {formatMoney(priceOverage(overage, units, currency))}
      .
    </p>
  );
}

export function AllowanceFields({ name, onRemove }: { name: string; onRemove: () => void }) {
  const tiers = useFieldArray({ name: `${name}.overage.tiers` });
  const last = tiers.fields.length - 1;
  return (
    <div className="space-y-3 rounded-lg border border-line bg-canvas p-3">
      <FieldRow>
        <TextField name={`${name}.meter`} label="Meter" placeholder="generations" />
        <TextField name={`${name}.included`} label="Included each period" count />
        <TextField name={`${name}.trialLimit`} label="Limit on trial" count />
      </FieldRow>
      {tiers.fields.map(({ id }, index) => (
        <div key={id} className="grid grid-cols-[1fr_1fr_2rem] items-start gap-3">
          {index < last && (
            <TextField name={`${name}.overage.tiers.${index}.upTo`} label="Extra units up to" count />
          )}
          {index === last && last > 0 && <p className="pt-7 text-muted">Beyond that</p>}
          <TextField
            name={`${name}.overage.tiers.${index}.unitPrice`}
            label="Price per extra unit"
            inputMode="decimal"
            placeholder="0.10"
          />
          {index < last && (
            <Button
              tone="quiet"
              icon={X}
              aria-label={`Remove tier ${index + 1}`}
              className="mt-6"
              onClick={() => tiers.remove(index)}
            />
          )}
        </div>
      ))}
      {last > 0 && <SelectField name={`${name}.overage.mode`} label="Tiers" options={MODES} />}
      <OverageExample name={`${name}.overage`} />
      <div className="flex flex-wrap justify-between gap-2">
        <Button
          icon={Plus}
          unavailable={last >= 9 ? "A meter has at most 10 tiers." : undefined}
          onClick={() => tiers.insert(last, { upTo: "", unitPrice: "" })}
        >
          Add a tier
        </Button>
        <Button tone="quiet" icon={Trash2} onClick={onRemove}>
          Remove the meter
        </Button>
      </div>
    </div>
  );
}
