"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { useEffect } from "react";
import { useFormContext, useWatch } from "react-hook-form";
import { useApi } from "@/components/api";
import { Checkbox, CONTROL } from "@/components/controls";
import { useFieldError } from "@/components/form";
import { Notice, Warnings } from "@/components/notice";
import { Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { Section } from "@/components/terms-fields";
import { Amount, Figures, Stacked } from "@/components/values";
import { buyerFromTerms } from "@/domain/add-ons/catalog";
import type { AddOnSelection, SelectedAddOn } from "@/domain/add-ons/definitions";
import { hasSelection, quantityOf } from "@/domain/add-ons/definitions";
import { describeBilling, describeBundle, describeEntitlements } from "@/domain/add-ons/describe";
import type { ResolvedLine } from "@/domain/add-ons/lines";
import { addOnLineName } from "@/domain/add-ons/lines";
import { currencyField } from "@/domain/fields";
import { formatMoney, parseMoney } from "@/domain/money";
import type { Terms } from "@/domain/plans/terms";
import { formatCount } from "@/domain/text";
import type { AddOnQuote, ListedAddOn, ListedBundle } from "@/server/accounts/add-ons";

// Edits the `extras` of the enclosing form. The server prices them, and the form keeps only the quote's fingerprint.

function withQuantity(picks: readonly SelectedAddOn[], addOn: string, quantity: number): SelectedAddOn[] {
  return [...picks.filter((pick) => pick.addOn !== addOn), ...(quantity > 0 ? [{ addOn, quantity }] : [])];
}

interface PickProps {
  addOn: ListedAddOn;
  /** The bundle's name, which tells this row from the same add-on elsewhere on the form. */
  within?: string;
  least: number;
  most: number;
  picks: readonly SelectedAddOn[];
  onChange(picks: SelectedAddOn[]): void;
}

function PickRow({ addOn, within, least, most, picks, onChange }: PickProps) {
  const { handle, name, price, currency, available } = addOn;
  const quantity = quantityOf(picks, handle);
  const set = (wanted: number) => onChange(withQuantity(picks, handle, wanted));
  const title = within ? `${name} in ${within}` : name;
  return (
    <div className="flex min-h-8 flex-wrap items-center gap-x-3">
      <Checkbox
        aria-label={title}
        label={name}
        checked={quantity > 0}
        onChange={() => set(quantity > 0 ? 0 : Math.max(1, least))}
      />
      {quantity > 0 && (most > 1 || quantity > 1) && (
        <input
          type="number"
          min={1}
          max={1000}
          aria-label={`Quantity of ${title}`}
          className={clsx(CONTROL, "w-20")}
          defaultValue={quantity}
          onChange={({ target }) => target.validity.valid && target.value && set(target.valueAsNumber)}
        />
      )}
      <span className="ml-auto text-muted text-xs">
        {formatMoney(parseMoney(price, currency))} {describeBilling(addOn)}
        {available !== null && ` · ${formatCount(available)} left`}
      </span>
    </div>
  );
}

function BundleChoice({
  bundle,
  addOns,
  extras,
  onChange,
}: {
  bundle: ListedBundle;
  addOns: ListedAddOn[];
  extras: AddOnSelection;
  onChange(extras: AddOnSelection): void;
}) {
  const { handle, name, kind, items } = bundle;
  const chosen = extras.bundles.find((each) => each.bundle === handle);
  const set = (picks: SelectedAddOn[] | null) =>
    onChange({
      ...extras,
      bundles: [
        ...extras.bundles.filter((each) => each !== chosen),
        ...(picks ? [{ bundle: handle, items: picks }] : []),
      ],
    });
  const required = items.flatMap(({ addOn, min }) => (min > 0 ? { addOn, quantity: min } : []));
  const facts = describeBundle(bundle, addOns);
  return (
    <div className="rounded-lg border border-line px-3 py-2">
      <div className="flex flex-wrap items-center justify-between gap-x-3">
        <Checkbox
          label={<span className="font-medium">{name}</span>}
          checked={Boolean(chosen)}
          onChange={() => set(chosen ? null : required)}
        />
        <span className="text-muted text-xs">{facts.Price}</span>
      </div>
      <div className="pl-6">
        <p className="text-muted text-xs">{kind === "fixed" || !chosen ? facts.Items : facts.Kind}</p>
        {chosen &&
          kind !== "fixed" &&
          addOns.flatMap((addOn) => {
            const item = items.find((each) => each.addOn === addOn.handle);
            return item ? (
              <PickRow
                key={addOn.handle}
                addOn={addOn}
                within={name}
                least={item.min}
                most={item.max}
                picks={chosen.items}
                onChange={set}
              />
            ) : (
              []
            );
          })}
      </div>
    </div>
  );
}

const LINE_COLUMNS: Column<ResolvedLine>[] = [
  {
    header: "Line",
    cell: (line) => <Stacked detail={describeEntitlements(line)}>{addOnLineName(line)}</Stacked>,
  },
  {
    header: "List price",
    right: true,
    minor: true,
    cell: ({ listed, currency }) => <Amount value={parseMoney(listed, currency)} />,
  },
  {
    header: "Price",
    right: true,
    cell: (line) => (
      <Stacked detail={line.recurs ? "in the base fee" : describeBilling(line)}>
        <Amount value={parseMoney(line.amount, line.currency)} />
      </Stacked>
    ),
  },
];

function Priced({ quote: { lines, violations, recurring, once } }: { quote: AddOnQuote }) {
  return (
    <div className="space-y-3">
      {lines.length > 0 && (
        <Table label="Add-on lines" columns={LINE_COLUMNS} rows={lines} keyOf={addOnLineName} />
      )}
      <Figures
        figures={{
          "On top of the base fee": <Amount value={recurring} />,
          ...(once.minor > 0n && { "Paid once": <Amount value={once} /> }),
        }}
      />
      <Warnings warnings={violations.map(({ message }) => message)} />
    </div>
  );
}

export function ExtrasField({
  terms,
  ...asker
}: {
  merchantId: string;
  startsOn?: string;
  terms: Terms | undefined;
}) {
  const api = useApi();
  const { setValue, clearErrors } = useFormContext();
  const { bundles = [], addOns = [] }: Partial<AddOnSelection> = useWatch({ name: "extras" }) ?? {};
  const extras = { bundles, addOns };
  const error = useFieldError("extras");
  const catalog = useQuery(api.addOns.catalog.queryOptions()).data;
  const buyer = { ...buyerFromTerms(terms), currency: currencyField.safeParse(terms?.currency).data };
  const quote = useQuery(
    api.addOns.quote.queryOptions(
      { selection: extras, ...asker, ...buyer },
      { enabled: hasSelection(extras), placeholderData: keepPreviousData },
    ),
  );
  const fingerprint = hasSelection(extras) && !quote.isPlaceholderData ? quote.data?.fingerprint : undefined;
  useEffect(() => {
    if (fingerprint) setValue("extras.fingerprint", fingerprint);
  }, [fingerprint, setValue]);

  if (!catalog?.addOns.length) return null;
  const choose = (chosen: AddOnSelection) => {
    setValue("extras", chosen);
    clearErrors("extras");
  };
  const isOffered = ({ archived, currency }: ListedAddOn | ListedBundle) =>
    !archived && currency === buyer.currency;
  const offeredAddOns = catalog.addOns.filter(
    (each) => isOffered(each) || quantityOf(addOns, each.handle) > 0,
  );
  return (
    <Section title="Add-ons and bundles">
      {catalog.bundles
        .filter((each) => isOffered(each) || bundles.some(({ bundle }) => bundle === each.handle))
        .map((bundle) => (
          <BundleChoice
            key={bundle.handle}
            bundle={bundle}
            addOns={catalog.addOns}
            extras={extras}
            onChange={choose}
          />
        ))}
      <div className="px-3">
        {offeredAddOns.length === 0 && <p className="text-muted">No add-on is priced in this currency.</p>}
        {offeredAddOns.map((addOn) => (
          <PickRow
            key={addOn.handle}
            addOn={addOn}
            least={addOn.minQuantity}
            most={addOn.maxQuantity}
            picks={addOns}
            onChange={(picks) => choose({ bundles, addOns: picks })}
          />
        ))}
      </div>
      {hasSelection(extras) && (
        <div aria-busy={quote.isPlaceholderData} className="aria-busy:opacity-60">
          <Loaded query={quote} lines={2}>
            {(data) => <Priced quote={data} />}
          </Loaded>
        </div>
      )}
      {error && <Notice tone="bad">{error}</Notice>}
    </Section>
  );
}
