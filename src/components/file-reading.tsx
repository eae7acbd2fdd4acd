"use client";

// The controls with which staff correct how a file is read.
import { keysOf } from "@/domain/collections";
import { currencyField } from "@/domain/fields";
import {
  type FileLocale,
  type FileOutline,
  ORDER_COLUMNS,
  type OrderColumn,
  type OrderFileOptions,
} from "@/domain/file-options";
import { Labelled, Select } from "./controls";

interface Editing<Value> {
  value: Value;
  onChange: (value: Value) => void;
  /** The option that the file reader could not work out, and that a person must choose. */
  asked?: string | null;
}

const SPELLINGS = {
  dateOrder: {
    label: "Dates such as 03/04/2026",
    options: { "day-first": "Day first: 3 April", "month-first": "Month first: March 4" },
  },
  decimalMark: {
    label: "Amounts such as 1.234",
    options: { point: "Decimal point: 1,234.50", comma: "Decimal comma: 1.234,50" },
  },
};

const CURRENCIES = Intl.supportedValuesOf("currency").map((code): [string, string] => [code, code]);

export function SpellingFields<Value extends FileLocale>({ value, onChange, asked }: Editing<Value>) {
  return keysOf(SPELLINGS).map((name) => (
    <Labelled
      key={name}
      label={SPELLINGS[name].label}
      error={asked === name && !value[name] ? "Choose one." : undefined}
    >
      {(control) => (
        <Select
          {...control}
          blank="As the file shows"
          options={SPELLINGS[name].options}
          value={value[name] ?? ""}
          onChange={({ target }) => onChange({ ...value, [name]: target.value || undefined })}
        />
      )}
    </Labelled>
  ));
}

const MAIN_COLUMNS: OrderColumn[] = [
  "id",
  "name",
  "placedAt",
  "customerId",
  "email",
  "subtotal",
  "total",
  "status",
];
const GRID = "grid gap-3 sm:grid-cols-2 lg:grid-cols-4";

export function FileReadingFields({
  outline,
  ...editing
}: Editing<OrderFileOptions> & { outline: FileOutline }) {
  const { value, onChange } = editing;
  const headers = outline.headers.map((header, index): [string, string] => [String(index), header]);
  const isMain = (field: OrderColumn) => MAIN_COLUMNS.includes(field) || outline.columns[field] !== undefined;

  const columnField = (field: OrderColumn) => {
    const corrected = value.columns?.[field];
    const column = (corrected === undefined ? outline.columns[field] : corrected) ?? -1;
    const choose = (chosen: string) =>
      onChange({ ...value, columns: { ...value.columns, [field]: chosen ? Number(chosen) : null } });
    return (
      <Labelled
        key={field}
        label={ORDER_COLUMNS[field]}
        hint={
          outline.examples[column] && <span className="block truncate">e.g. {outline.examples[column]}</span>
        }
      >
        {(control) => (
          <Select
            {...control}
            blank="Not in the file"
            options={headers}
            value={column < 0 ? "" : column}
            onChange={({ target }) => choose(target.value)}
          />
        )}
      </Labelled>
    );
  };

  return (
    <>
      <div className={GRID}>
        <SpellingFields {...editing} />
        <Labelled label="Currency, where a row has none">
          {(control) => (
            <Select
              {...control}
              blank="Not set"
              options={CURRENCIES}
              value={value.currency ?? ""}
              onChange={({ target }) =>
                onChange({ ...value, currency: currencyField.safeParse(target.value).data })
              }
            />
          )}
        </Labelled>
        {outline.sheets.length > 1 && (
          <Labelled label="Sheet">
            {(control) => (
              <Select
                {...control}
                options={outline.sheets.map((name): [string, string] => [name, name])}
                value={value.sheet ?? outline.sheet ?? ""}
                onChange={({ target }) => onChange({ ...value, sheet: target.value, columns: undefined })}
              />
            )}
          </Labelled>
        )}
      </div>
      <h3 className="border-line border-t pt-4 font-semibold">Columns</h3>
      <div className={GRID}>{keysOf(ORDER_COLUMNS).filter(isMain).map(columnField)}</div>
      <details>
        <summary className="w-fit cursor-pointer py-1 text-accent">More columns</summary>
        <div className={`${GRID} mt-3`}>
          {keysOf(ORDER_COLUMNS)
            .filter((field) => !isMain(field))
            .map(columnField)}
        </div>
      </details>
    </>
  );
}
