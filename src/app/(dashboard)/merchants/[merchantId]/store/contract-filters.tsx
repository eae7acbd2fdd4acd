"use client";

import { parseAsString, useQueryStates } from "nuqs";
import { z } from "zod";
import { Button } from "@/components/button";
import { Labelled, PausingInput, Select } from "@/components/controls";
import { keysOf } from "@/domain/collections";
import { dayField, decimalField, optionalText } from "@/domain/fields";
import { FREQUENCY_UNITS } from "@/domain/store-billing/contract";

const YES_OR_NO = { yes: "Yes", no: "No" };
const DAY = { type: "date", schema: dayField };
const WORDS = { type: "text", schema: optionalText(200) };
const AMOUNT = { type: "text", schema: decimalField(3, "25.00") };

const TYPED = {
  nextFrom: { label: "Next billing from", ...DAY },
  nextTo: { label: "Next billing to", ...DAY },
  createdFrom: { label: "Created from", ...DAY },
  createdTo: { label: "Created to", ...DAY },
  updatedFrom: { label: "Updated from", ...DAY },
  updatedTo: { label: "Updated to", ...DAY },
  customer: { label: "Customer", ...WORDS },
  order: { label: "Order", ...WORDS },
  productId: { label: "Product id", ...WORDS },
  variantId: { label: "Variant id", ...WORDS },
  sellingPlanId: { label: "Selling plan id", ...WORDS },
  minAmount: { label: "Amount from", ...AMOUNT },
  maxAmount: { label: "Amount to", ...AMOUNT },
  intervalCount: {
    label: "Delivered every",
    type: "text",
    schema: z.string().regex(/^[1-9]\d?$/, "Enter a number from 1 to 99."),
  },
};

const CHOSEN = {
  interval: { label: "Unit", options: FREQUENCY_UNITS },
  prepaid: { label: "Prepaid", options: YES_OR_NO },
  imported: { label: "Imported", options: YES_OR_NO },
};

const IN_ADDRESS = Object.fromEntries(
  [...keysOf(TYPED), ...keysOf(CHOSEN), "page"].map((name) => [name, parseAsString]),
);

/** The contract list's extra filters, kept in the URL. An invalid filter shows its error and is ignored. */
export function useContractFilters() {
  const [state, set] = useQueryStates(IN_ADDRESS);
  const reading = (name: keyof typeof TYPED) =>
    state[name] ? TYPED[name].schema.safeParse(state[name]) : undefined;
  const typed = (name: keyof typeof TYPED): string | undefined => reading(name)?.data;
  const flag = (name: string) => (state[name] ? state[name] === "yes" : undefined);
  const change = (name: string, value: string) => void set({ [name]: value || null, page: null });

  return {
    count: Object.keys(IN_ADDRESS).filter((name) => name !== "page" && state[name]).length,
    filters: {
      nextBilling: { from: typed("nextFrom"), to: typed("nextTo") },
      created: { from: typed("createdFrom"), to: typed("createdTo") },
      updated: { from: typed("updatedFrom"), to: typed("updatedTo") },
      customer: typed("customer"),
      order: typed("order"),
      productId: typed("productId"),
      variantId: typed("variantId"),
      sellingPlanId: typed("sellingPlanId"),
      minAmount: typed("minAmount"),
      maxAmount: typed("maxAmount"),
      interval: keysOf(FREQUENCY_UNITS).find((unit) => unit === state.interval),
      intervalCount: Number(typed("intervalCount")) || undefined,
      isPrepaid: flag("prepaid"),
      isImported: flag("imported"),
    },
    inputs: (
      <div className="grid grid-cols-2 items-start gap-3 px-4 pb-4 md:grid-cols-6">
        {keysOf(TYPED).map((name) => (
          <Labelled key={name} label={TYPED[name].label} error={reading(name)?.error?.issues[0]?.message}>
            {(control) => (
              <PausingInput
                {...control}
                type={TYPED[name].type}
                value={state[name] ?? ""}
                onPause={(text) => change(name, text)}
              />
            )}
          </Labelled>
        ))}
        {Object.entries(CHOSEN).map(([name, { label, options }]) => (
          <Labelled key={name} label={label}>
            {(control) => (
              <Select
                {...control}
                blank="Any"
                options={options}
                value={state[name] ?? ""}
                onChange={({ target }) => change(name, target.value)}
              />
            )}
          </Labelled>
        ))}
        <div className="pt-6">
          <Button tone="quiet" onClick={() => void set(null)}>
            Clear
          </Button>
        </div>
      </div>
    ),
  };
}
