"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import {
  ReferralFields,
  referralProblem,
} from "@/app/(dashboard)/merchants/[merchantId]/imports/referral-fields";
import { useApi } from "@/components/api";
import { FileReadingFields } from "@/components/file-reading";
import { FieldRow, Form, FormError, Submit } from "@/components/form";
import { Card } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import type { ImportView } from "@/server/imports/get-import";

export function ReadingCard({
  orderImport: { id: importId, options: saved, problemField },
}: {
  orderImport: ImportView;
}) {
  const api = useApi();
  const form = useForm();
  const [options, setOptions] = useState(saved);
  const mayImport = !useDenial("orders:import");
  const query = useQuery(api.imports.outline.queryOptions({ importId }, { enabled: mayImport }));
  const correct = useMutation(api.imports.correct.mutationOptions({ onSuccess: () => scrollTo({ top: 0 }) }));
  if (!mayImport || query.data === null) return null;

  return (
    <Form form={form} onSubmit={() => correct.mutateAsync({ importId, options })}>
      <Card
        title="How the file is read"
        description="Correct anything that was guessed wrong, then check again."
        actions={
          <Submit
            tone={options === saved ? "plain" : "primary"}
            unavailable={referralProblem(options.referral)}
          >
            Check again
          </Submit>
        }
      >
        <FormError />
        <Loaded query={query}>
          {(outline) =>
            outline && (
              <>
                <FieldRow>
                  <ReferralFields
                    value={options.referral}
                    asked={problemField === "referral"}
                    onChange={(referral) => setOptions({ ...options, referral })}
                  />
                </FieldRow>
                <FileReadingFields
                  outline={outline}
                  value={options}
                  onChange={setOptions}
                  asked={problemField}
                />
              </>
            )
          }
        </Loaded>
      </Card>
    </Form>
  );
}
