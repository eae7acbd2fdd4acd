"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { KeyRound, Plus } from "lucide-react";
import { z } from "zod";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { CopyField } from "@/components/copy-field";
import { type Closable, ConfirmDialog, DialogButton, FormDialog, ResultDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { Empty, Loaded } from "@/components/states";
import { type Column, Table } from "@/components/table";
import { Stacked, Time } from "@/components/values";
import { requiredText } from "@/domain/fields";
import type { ApiKeyRow } from "@/server/office/settings";

const schema = z.object({ name: requiredText(100) });

function NewKeyDialog({ onClose }: Closable) {
  const form = useSchemaForm(schema, {});
  const create = useMutation(useApi().settings.createApiKey.mutationOptions());
  if (create.data) {
    return (
      <ResultDialog title="The key is ready" onClose={onClose}>
        <CopyField
          label="API key"
          value={create.data.key}
          hint="Copy the key now. Tallyhouse stores only a hash of it, and cannot show it again."
        />
      </ResultDialog>
    );
  }
  return (
    <FormDialog
      staysOpen
      title="New API key"
      submit="Create the key"
      form={form}
      onSubmit={create.mutateAsync}
      onClose={onClose}
    >
      <TextField
        name="name"
        label="Name"
        hint="The audit log records calls made with this key under this name."
      />
    </FormDialog>
  );
}

function RevokeButton({ apiKey: { id, name } }: { apiKey: ApiKeyRow }) {
  const revoke = useMutation(useApi().settings.revokeApiKey.mutationOptions());
  return (
    <DialogButton
      tone="quiet"
      dialog={(props) => (
        <ConfirmDialog
          {...props}
          danger
          title={`Revoke ${name}?`}
          description="Every call with this key fails from now on. This cannot be undone."
          submit="Revoke"
          onSubmit={() => revoke.mutateAsync({ id })}
        />
      )}
    >
      Revoke
    </DialogButton>
  );
}

const COLUMNS: Column<ApiKeyRow>[] = [
  {
    header: "Key",
    cell: ({ name, hint }) => (
      <Stacked detail={`Ends in ${hint}`}>
        <span className="font-medium">{name}</span>
      </Stacked>
    ),
  },
  {
    header: "Created",
    minor: true,
    cell: ({ createdAt, createdBy }) => (
      <Stacked detail={createdBy}>
        <Time value={createdAt} />
      </Stacked>
    ),
  },
  { header: "Last used", minor: true, cell: ({ lastUsedAt }) => <Time value={lastUsedAt} /> },
  {
    header: "Actions",
    right: true,
    cell: (apiKey) => (apiKey.revokedAt ? <Badge>Revoked</Badge> : <RevokeButton apiKey={apiKey} />),
  },
];

export function ApiKeys() {
  const keys = useQuery(useApi().settings.apiKeys.queryOptions());
  return (
    <Card
      flush
      title="API keys"
      description="The app uses a key to call /api/v1."
      actions={
        <DialogButton icon={Plus} dialog={(props) => <NewKeyDialog {...props} />}>
          New key
        </DialogButton>
      }
    >
      <Loaded query={keys} lines={2}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty icon={KeyRound} title="No keys yet" />
          ) : (
            <Table label="API keys" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
    </Card>
  );
}
