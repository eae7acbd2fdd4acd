"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Archive, ArchiveRestore, Boxes, Pencil, Plus, Puzzle } from "lucide-react";
import type { ReactNode } from "react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import type { Closable } from "@/components/dialog";
import { DialogButton } from "@/components/dialog";
import { Card, PageHeader } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, Stacked } from "@/components/values";
import { addOnNameOf } from "@/domain/add-ons/catalog";
import { LICENCES } from "@/domain/add-ons/definitions";
import { describeAddOn, describeBilling, describeBundle, describePricing } from "@/domain/add-ons/describe";
import { parseMoney } from "@/domain/money";
import { formatCount } from "@/domain/text";
import type { ListedAddOn, ListedBundle } from "@/server/accounts/add-ons";
import { AddOnDialog } from "./add-on-dialog";
import { BundleDialog } from "./bundle-dialog";

function Named({ item: { name, handle, archived } }: { item: ListedAddOn | ListedBundle }) {
  return (
    <Stacked detail={handle}>
      <span className="font-medium">{name}</span> {archived && <Badge>Archived</Badge>}
    </Stacked>
  );
}

function Actions({
  kind,
  item,
  dialog,
}: {
  kind: "addOn" | "bundle";
  item: ListedAddOn | ListedBundle;
  dialog: (props: Closable) => ReactNode;
}) {
  const { handle, name, archived } = item;
  const unavailable = useDenial("plans:write");
  const set = useMutation(useApi().addOns.setArchived.mutationOptions(TOAST_FAILURE));
  return (
    <div className="flex justify-end">
      <DialogButton
        tone="quiet"
        icon={Pencil}
        aria-label={`Edit ${name}`}
        title="Edit"
        unavailable={unavailable}
        dialog={dialog}
      />
      <Button
        tone="quiet"
        icon={archived ? ArchiveRestore : Archive}
        aria-label={`${archived ? "Restore" : "Archive"} ${name}`}
        title={archived ? "Restore" : "Archive"}
        unavailable={unavailable}
        onClick={() => set.mutate({ kind, handle, archived: !archived })}
      />
    </div>
  );
}

function rulesOf(addOns: ListedAddOn[], { requires, excludes }: ListedAddOn | ListedBundle): string {
  const names = (handles: string[]) => handles.map((handle) => addOnNameOf(addOns, handle)).join(", ");
  return [
    requires.length > 0 && `Needs ${names(requires)}.`,
    excludes.length > 0 && `Not with ${names(excludes)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const addOnColumns = (addOns: ListedAddOn[]): Column<ListedAddOn>[] => [
  { header: "Add-on", cell: (item) => <Named item={item} /> },
  {
    header: "Gives",
    minor: true,
    cell: (addOn) => <Stacked detail={rulesOf(addOns, addOn)}>{describeAddOn(addOn).Gives}</Stacked>,
  },
  { header: "Licence", minor: true, cell: ({ licence }) => LICENCES[licence] },
  {
    header: "Held",
    right: true,
    minor: true,
    cell: ({ granted, taken, stock }) => (
      <Stacked detail={taken > granted && `${formatCount(taken - granted)} more reserved`}>
        {formatCount(granted)}
        {stock !== null && ` of ${formatCount(stock)}`}
      </Stacked>
    ),
  },
  {
    header: "Price",
    right: true,
    cell: (addOn) => (
      <Stacked detail={describeBilling(addOn)}>
        <Amount value={parseMoney(addOn.price, addOn.currency)} />
      </Stacked>
    ),
  },
  {
    header: "Actions",
    right: true,
    cell: (addOn) => (
      <Actions
        kind="addOn"
        item={addOn}
        dialog={(props) => <AddOnDialog {...props} addOn={addOn} addOns={addOns} />}
      />
    ),
  },
];

const bundleColumns = (addOns: ListedAddOn[]): Column<ListedBundle>[] => [
  { header: "Bundle", cell: (item) => <Named item={item} /> },
  {
    header: "Items",
    minor: true,
    cell: (bundle) => (
      <Stacked detail={rulesOf(addOns, bundle)}>{describeBundle(bundle, addOns).Items}</Stacked>
    ),
  },
  { header: "Kind", minor: true, cell: (bundle) => describeBundle(bundle, addOns).Kind },
  { header: "Price", cell: describePricing },
  {
    header: "Actions",
    right: true,
    cell: (bundle) => (
      <Actions
        kind="bundle"
        item={bundle}
        dialog={(props) => <BundleDialog {...props} bundle={bundle} addOns={addOns} />}
      />
    ),
  },
];

export function CatalogScreen() {
  const catalog = useQuery(useApi().addOns.catalog.queryOptions());
  const denial = useDenial("plans:write");
  const addOns = catalog.data?.addOns ?? [];
  return (
    <>
      <PageHeader
        title="Add-ons"
        description="Add-ons are sold beside a plan. Staff add them to an offer, and the app can add them when it requests a plan."
        actions={
          <>
            <DialogButton
              icon={Plus}
              unavailable={denial ?? (addOns.length > 0 ? undefined : "Create an add-on first.")}
              dialog={(props) => <BundleDialog {...props} addOns={addOns} />}
            >
              New bundle
            </DialogButton>
            <DialogButton
              tone="primary"
              icon={Plus}
              unavailable={denial}
              dialog={(props) => <AddOnDialog {...props} addOns={addOns} />}
            >
              New add-on
            </DialogButton>
          </>
        }
      />
      <Loaded query={catalog} lines={8}>
        {({ bundles }) => (
          <>
            <Card
              title="Single add-ons"
              description="An open offer reserves the stock of the add-ons in it."
              flush
            >
              {addOns.length === 0 ? (
                <Empty icon={Puzzle} title="No add-ons yet" />
              ) : (
                <Table
                  label="Add-ons"
                  columns={addOnColumns(addOns)}
                  rows={addOns}
                  keyOf={({ handle }) => handle}
                />
              )}
            </Card>
            <Card
              title="Bundles"
              description="A bundle's price is split among its items in proportion to their list prices."
              flush
            >
              {bundles.length === 0 ? (
                <Empty icon={Boxes} title="No bundles yet" />
              ) : (
                <Table
                  label="Bundles"
                  columns={bundleColumns(addOns)}
                  rows={bundles}
                  keyOf={({ handle }) => handle}
                />
              )}
            </Card>
          </>
        )}
      </Loaded>
    </>
  );
}
