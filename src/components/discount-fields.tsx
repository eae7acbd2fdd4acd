"use client";

import { useWatch } from "react-hook-form";
import { SelectField, TextField } from "./form";

/** Edits the `discount` of the enclosing form. */
export function DiscountFields() {
  const isPercentage = useWatch({ name: "discount.kind" }) === "percentage";
  return (
    <>
      <SelectField
        name="discount.kind"
        label="Kind of discount"
        options={{ percentage: "Percentage", amount: "Amount" }}
      />
      <TextField
        name="discount.value"
        label={isPercentage ? "Percent off" : "Amount off"}
        inputMode="decimal"
      />
      <TextField
        name="discount.intervals"
        label="Billing intervals"
        hint="How long the discount lasts. Leave blank for no end."
        count="optional"
      />
    </>
  );
}
