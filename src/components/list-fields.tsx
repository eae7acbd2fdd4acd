"use client";

import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Controller, useFieldArray } from "react-hook-form";
import { Button } from "./button";
import type { Labelling } from "./controls";
import { Labelled } from "./controls";
import { FieldRow, ListError, useFieldError } from "./form";

/** Rows that can be added and removed. `children` and `below` get each row's field name. */
export function ListField({
  name,
  noun,
  blank,
  below,
  children,
}: {
  name: string;
  noun: string;
  blank: object;
  below?: (row: string) => ReactNode;
  children: (row: string) => ReactNode;
}) {
  const { fields, append, remove } = useFieldArray({ name });
  return (
    <>
      {fields.map(({ id }, index) => (
        <fieldset
          key={id}
          aria-label={`${noun} ${index + 1}`}
          className="grid grid-cols-[minmax(0,1fr)_auto] items-start gap-3"
        >
          <FieldRow>{children(`${name}.${index}`)}</FieldRow>
          <div className="pt-6">
            <Button tone="quiet" icon={X} aria-label={`Remove this ${noun}`} onClick={() => remove(index)} />
          </div>
          {below && (
            <div className="col-span-2 space-y-3 border-line border-l-2 pl-3">
              {below(`${name}.${index}`)}
            </div>
          )}
        </fieldset>
      ))}
      <ListError name={name} />
      <Button icon={Plus} onClick={() => append(blank)}>
        Add {/^[aeiou]/.test(noun) ? "an" : "a"} {noun}
      </Button>
    </>
  );
}

/** A list of words or counts, typed with commas between them. */
export function CommaField({
  name,
  count,
  placeholder,
  ...labelling
}: Omit<Labelling, "error"> & { name: string; count?: true; placeholder?: string }) {
  const error = useFieldError(name);
  return (
    <Controller
      name={name}
      render={({ field: { value, onChange, ...field } }) => (
        <Labelled {...labelling} error={error}>
          {(control) => (
            <input
              {...control}
              {...field}
              autoComplete="off"
              placeholder={placeholder}
              defaultValue={value.join(", ")}
              onChange={({ target }) =>
                onChange(
                  target.value
                    .split(/[\s,]+/)
                    .filter(Boolean)
                    .map((typed) => (count ? Number(typed) : typed)),
                )
              }
            />
          )}
        </Labelled>
      )}
    />
  );
}
