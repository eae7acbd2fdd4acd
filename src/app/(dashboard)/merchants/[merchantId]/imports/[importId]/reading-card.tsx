"use client";

import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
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
import type { OrderFileOptions } from "@/domain/file-options";
import type { ImportView } from "@/server/metering/imports";

export function ReadingCard({
  orderImport: { id: importId, options: saved, problemField },
  edited,
  onEdit,
}: {
  orderImport: ImportView;
  edited: OrderFileOptions | undefined;
  onEdit: (options: OrderFileOptions | undefined) => void;
}) {
  const api = useApi();
  const form = useForm();
  const queries = useQueryClient();
  const options = edited ?? saved;
  const mayImport = !useDenial("orders:import");
  const query = useQuery(api.imports.outline.queryOptions({ importId }, { enabled: mayImport }));
  const correct = useMutation(
    api.imports.correct.mutationOptions({
      async onSuccess() {
        // Wait for the new dry run to load, so that the Import button stays unavailable until then.
        await queries.invalidateQueries(api.imports.get.pathFilter());
        onEdit(undefined);
        scrollTo({ top: 0 });
      },
    }),
  );
  if (!mayImport || query.data === null) return null;

  return (
    <Form form={form} onSubmit={() => correct.mutateAsync({ importId, options })}>
      <Card
        title="How the file is read"
        description="Correct anything that was guessed wrong, then check again."
        actions={
          <Submit tone={edited ? "primary" : "plain"} unavailable={referralProblem(options.referral)}>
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
                    onChange={(referral) => onEdit({ ...options, referral })}
                  />
                </FieldRow>
                <FileReadingFields outline={outline} value={options} onChange={onEdit} asked={problemField} />
              </>
            )
          }
        </Loaded>
      </Card>
    </Form>
  );
}
