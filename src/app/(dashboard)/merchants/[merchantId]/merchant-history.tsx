"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { z } from "zod";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { Checkbox, SearchBox, Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { downloadUrl } from "@/components/files";
import { useDayRange } from "@/components/filters";
import { Form, FormError, Submit, TextArea, useSchemaForm } from "@/components/form";
import { MERCHANT_TOPICS, Timeline } from "@/components/history";
import { Card, Toolbar } from "@/components/layout";
import { newKey } from "@/components/new-key";
import { useDenial } from "@/components/signed-in";
import { useFilter, useTableState } from "@/components/table-state";
import { keysOf } from "@/domain/collections";
import { noteField } from "@/domain/merchants/merchant";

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
        placeholder="What should the next person know? Do not include shoppers' details."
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
  const [topic, setTopic] = useFilter("topic", keysOf(MERCHANT_TOPICS));
  const [failed, setFailed] = useFilter("failed");
  const { range, inputs } = useDayRange();
  const input = {
    ...table.query,
    merchantId,
    topic,
    failed: Boolean(failed),
    ...range,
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
          options={MERCHANT_TOPICS}
          value={topic ?? ""}
          onChange={({ target }) => setTopic(target.value)}
        />
      </Toolbar>
      <div className="flex flex-wrap items-center gap-4 px-4 pb-3 text-muted">
        {inputs}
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
