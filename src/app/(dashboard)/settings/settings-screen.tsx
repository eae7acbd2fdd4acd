"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { FileUp, RefreshCw } from "lucide-react";
import { useForm } from "react-hook-form";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import type { Tone } from "@/components/badge";
import { Button } from "@/components/button";
import { Checkbox, Labelled, Select } from "@/components/controls";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { FilePicker } from "@/components/file-picker";
import { uploadFile } from "@/components/files";
import { Card, PageHeader } from "@/components/layout";
import { useMe } from "@/components/signed-in";
import { Loaded, Restricted } from "@/components/states";
import { StatusBadge } from "@/components/status-badges";
import { type Column, Table } from "@/components/table";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { useUpload } from "@/components/use-upload";
import { formatCount, plural } from "@/domain/text";
import type { ConnectionCheck } from "@/server/office/settings";
import { ApiKeys } from "./api-keys";

const RESULTS: Record<ConnectionCheck["result"], { label: string; tone: Tone }> = {
  ok: { label: "Works", tone: "good" },
  untried: { label: "Not tried", tone: "neutral" },
  fix: { label: "Fix", tone: "bad" },
};

const CHECK_COLUMNS: Column<ConnectionCheck>[] = [
  { header: "Part", cell: ({ name }) => <span className="font-medium">{name}</span> },
  { header: "Result", cell: ({ result }) => <StatusBadge look={RESULTS[result]} /> },
  { header: "Detail", cell: ({ detail }) => <span className="wrap-anywhere">{detail}</span> },
];

function Connection() {
  // The check calls Shopify and the app, so it runs on load and on request, not after every change on the page.
  const checks = useQuery(
    useApi().settings.checkConnection.queryOptions(undefined, { staleTime: "static", gcTime: 0 }),
  );
  return (
    <Card
      flush
      title="Connection"
      description={
        useMe().isDemo
          ? "In the demo, the sandbox answers for Shopify and for the app."
          : "Each part is tested for real, using the shop that was synced most recently."
      }
      actions={
        <Button icon={RefreshCw} busy={checks.isFetching} onClick={() => checks.refetch()}>
          Check again
        </Button>
      }
    >
      <Loaded query={checks} lines={7}>
        {(rows) => (
          <Table label="Connection" columns={CHECK_COLUMNS} rows={rows} keyOf={({ name }) => name} />
        )}
      </Loaded>
    </Card>
  );
}

function TrialPlan() {
  const api = useApi();
  const { data: plans = [] } = useQuery(api.plans.list.queryOptions());
  const chosen = useQuery(api.settings.trialPlanId.queryOptions());
  const set = useMutation(
    api.settings.setTrialPlan.mutationOptions({ ...TOAST_FAILURE, onSuccess: () => toast("Saved.") }),
  );
  const options = plans
    .filter(({ id, archived }) => !archived || id === chosen.data)
    .map(({ id, name, terms }): [string, string] => [id, `${name}: ${plural(terms.trialDays, "day")}`]);
  return (
    <Card title="Trial">
      <Loaded query={chosen} lines={1}>
        {(planId) => (
          <Labelled
            label="A new install gets the trial of"
            hint="A new install gets this plan's trial days, limits and features until the merchant chooses a plan. Each shop gets only one trial, even if it reinstalls or changes plan."
          >
            {(control) => (
              <Select
                {...control}
                blank="No plan: the trial starts with a subscription"
                options={options}
                value={planId ?? ""}
                onChange={({ target }) => set.mutate({ planId: target.value || null })}
              />
            )}
          </Labelled>
        )}
      </Loaded>
    </Card>
  );
}

function AppPricing() {
  const { appPricing } = useApi();
  const query = useQuery(appPricing.isOn.queryOptions());
  const set = useMutation(
    appPricing.setOn.mutationOptions({ ...TOAST_FAILURE, onSuccess: () => toast("Saved.") }),
  );
  return (
    <Card title="App Pricing">
      <Loaded query={query} lines={1}>
        {(isOn) => (
          <Checkbox
            label="The app has opted in to Shopify App Pricing"
            checked={isOn}
            onChange={() => set.mutate({ isOn: !isOn })}
          />
        )}
      </Loaded>
      <p className="text-muted">
        When this is ticked, every new offer is a private plan, and Tallyhouse checks App Pricing for any shop
        with no Billing API subscription. Running subscriptions do not change.
      </p>
    </Card>
  );
}

function MerchantsFileDialog({ onClose }: Closable) {
  const { picker, send } = useUpload();
  const submit = async () => {
    const { added, known } = await send((file) => uploadFile("merchants", {}, file));
    toast(
      `${plural(added, "merchant")} brought in, ${formatCount(known)} known already. Their subscriptions are being read from Shopify.`,
    );
  };
  return (
    <FormDialog
      title="Bring in merchants"
      description="The file can have up to 1,000 rows. It needs a Domain column, and may also have Name, Email, Shop id, Access token and Expires at. If one row is bad, the whole file is refused."
      submit="Bring them in"
      form={useForm()}
      onSubmit={submit}
      onClose={onClose}
    >
      <FilePicker label="Merchants file" {...picker} />
    </FormDialog>
  );
}

export function SettingsScreen() {
  return (
    <Restricted to="settings:manage">
      <PageHeader title="Settings" />
      <Connection />
      <ApiKeys />
      <div className="grid items-start gap-5 lg:grid-cols-2">
        <TrialPlan />
        <AppPricing />
        <Card
          title="An existing app"
          actions={
            <DialogButton icon={FileUp} dialog={(props) => <MerchantsFileDialog {...props} />}>
              Bring in merchants
            </DialogButton>
          }
        >
          <p className="text-muted">
            Create the plans first. Each merchant gets the plan that has exactly the same name as their
            subscription. If there is none, they get a custom plan on Shopify's terms. Nobody gets a new
            trial.
          </p>
        </Card>
      </div>
    </Restricted>
  );
}
