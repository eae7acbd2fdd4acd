"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { z } from "zod";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { Checkbox, CONTROL, PausingInput, SearchBox, Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { Form, FormError, Submit, TextArea, useSchemaForm } from "@/components/form";
import { Timeline } from "@/components/history";
import { Card, Toolbar } from "@/components/layout";
import { newKey } from "@/components/new-key";
import { useDenial } from "@/components/signed-in";
import { useFilter, useTableState } from "@/components/table-state";
import { downloadUrl } from "@/components/transfers";
import { keysOf } from "@/domain/collections";
import { dayField } from "@/domain/fields";
import { noteField } from "@/domain/merchant";

const TOPICS = {
  subscription: "Subscriptions",
  charge: "Charges",
  terms: "Terms",
  note: "Notes",
  invoice: "Invoices",
  usage: "Usage",
  order: "Orders",
  import: "Imports",
  connection: "Connection",
  merchant: "Details",
  privacy: "Privacy",
};
const noteSchema = z.object({ body: noteField });

function NoteForm({ merchantId }: { merchantId: string }) {
  const [id, setId] = useState(newKey);
  const form = useSchemaForm(noteSchema, { body: "" });
  const add = useMutation(useApi().history.addNote.mutationOptions());
  const denial = useDenial("notes:write");
  const save = async ({ body }: { body: string }) => {
    await add.mutateAsync({ id, merchantId, body });
    setId(newKey());
    form.reset();
  };
  if (denial) return <p className="px-4 text-muted text-xs">{denial}</p>;
  return (
    <Form form={form} onSubmit={save} className="space-y-2 px-4">
      <TextArea
        name="body"
        label="Leave a note"
        placeholder="What the next person should know. No shoppers' details."
        onKeyDown={({ key, metaKey, ctrlKey, currentTarget }) =>
          key === "Enter" && (metaKey || ctrlKey) && currentTarget.form?.requestSubmit()
        }
      />
      <FormError />
      {form.formState.isDirty && <Submit>Add the note</Submit>}
    </Form>
  );
}

export function MerchantHistory() {
  const { id: merchantId } = useMerchant();
  const table = useTableState(["time"]);
  const [topic, setTopic] = useFilter("topic", keysOf(TOPICS));
  const [failed, setFailed] = useFilter("failed");
  const [from, setFrom] = useFilter("from");
  const [to, setTo] = useFilter("to");
  const input = {
    ...table.query,
    merchantId,
    topic,
    failed: Boolean(failed),
    from: dayField.safeParse(from).data,
    to: dayField.safeParse(to).data,
  };
  const history = useQuery(useApi().history.list.queryOptions(input, { placeholderData: keepPreviousData }));
  return (
    <Card title="History" flush>
      <NoteForm merchantId={merchantId} />
      <Toolbar end={<DownloadLink href={downloadUrl("history.csv", input)} />}>
        <SearchBox label="Search the history" value={input.q} onSearch={table.search} />
        <Select
          aria-label="Kind of entry"
          blank="Everything"
          options={TOPICS}
          value={topic ?? ""}
          onChange={({ target }) => setTopic(target.value)}
        />
      </Toolbar>
      <div className="flex flex-wrap items-center gap-2 px-4 pb-3 text-muted">
        <PausingInput
          type="date"
          aria-label="From day"
          className={CONTROL}
          value={from ?? ""}
          onPause={setFrom}
        />
        to
        <PausingInput
          type="date"
          aria-label="To day"
          className={`${CONTROL} mr-2`}
          value={to ?? ""}
          onPause={setTo}
        />
        <Checkbox
          label="Problems only"
          checked={input.failed}
          onChange={({ target }) => setFailed(target.checked ? "yes" : null)}
        />
      </div>
      <Timeline query={history} state={table} />
    </Card>
  );
}
