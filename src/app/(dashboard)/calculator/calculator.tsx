"use client";

import { useState } from "react";
import { z } from "zod";
import { FilePicker } from "@/components/file-picker";
import { FileReadingFields } from "@/components/file-reading";
import { uploadFile } from "@/components/files";
import { FieldRow, Form, FormError, Submit, TextField, useSchemaForm } from "@/components/form";
import { Card, PageHeader } from "@/components/layout";
import { Notice } from "@/components/notice";
import { Progress } from "@/components/states";
import { useUpload } from "@/components/use-upload";
import { type FeeRequest, feeRequestSchema } from "@/domain/fee-request";
import type { OrderFileOptions } from "@/domain/file-options";
import type { FeeCalculatorResult } from "@/server/metering/fees";
import { FeeResult } from "./fee-result";

const optionalDay = z.string().transform((day) => day || undefined);
const schema = z
  .object({ rate: z.string(), firstOrders: z.number().or(z.nan()), from: optionalDay, to: optionalDay })
  .transform((typed): z.input<typeof feeRequestSchema> => typed)
  .pipe(feeRequestSchema);

export function Calculator() {
  const form = useSchemaForm(schema, { rate: "3.5", firstOrders: 3, from: "", to: "" });
  const { picker, percent, send } = useUpload();
  const [options, setOptions] = useState<OrderFileOptions>({});
  const [result, setResult] = useState<{ request: FeeRequest; answer: FeeCalculatorResult }>();
  const answer = percent === null ? result?.answer : undefined;

  const calculate = async (request: FeeRequest) => {
    setResult(undefined);
    setResult({
      request,
      answer: await send((file, onProgress) => uploadFile("fees", { request, options }, file, onProgress)),
    });
  };
  const pick = (file: File) => {
    picker.onPick(file);
    setOptions({});
    setResult(undefined);
  };

  return (
    <>
      <PageHeader
        title="Fee calculator"
        description="Works out the success fee on a file of orders, without storing the file. Every customer counts as referred, unless a Referred column says otherwise."
      />
      <Form form={form} onSubmit={calculate} className="space-y-5">
        <Card>
          <FilePicker label="Orders file" {...picker} onPick={pick} />
          <FieldRow>
            <TextField name="rate" label="Rate (%)" inputMode="decimal" />
            <TextField name="firstOrders" label="First orders" count />
            <TextField
              name="from"
              label="From (optional)"
              type="date"
              hint="Earlier orders are not charged, but count among a customer's first orders."
            />
            <TextField name="to" label="Up to (optional)" type="date" hint="This day is not included." />
          </FieldRow>
          <FormError />
          {answer && "problem" in answer && <Notice tone="bad">{answer.problem}</Notice>}
          {percent !== null && (
            <Progress
              label={percent < 100 ? "Uploading" : "Uploaded. Ranking the orders…"}
              percent={percent}
            />
          )}
          <Submit>Calculate</Submit>
        </Card>
        {result && answer && "fees" in answer && <FeeResult fees={answer.fees} rate={result.request.rate} />}
        {answer && (
          <Card
            title="How the file is read"
            description="Correct anything that was guessed wrong."
            actions={<Submit tone="plain">Calculate again</Submit>}
          >
            <FileReadingFields
              outline={answer.outline}
              value={options}
              onChange={setOptions}
              asked={"field" in answer ? answer.field : undefined}
            />
          </Card>
        )}
      </Form>
    </>
  );
}
