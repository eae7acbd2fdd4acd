"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Layers } from "lucide-react";
import { useParams, useRouter } from "next/navigation";
import { useState } from "react";
import { toast } from "sonner";
import { PlanForm } from "@/app/(dashboard)/plans/plan-form";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { Timeline } from "@/components/history";
import { Card, PageHeader, WithAside } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { usePage } from "@/components/table-state";
import { Facts } from "@/components/values";
import { describeTerms } from "@/domain/plans/describe-terms";
import { plural } from "@/domain/text";
import type { CatalogPlan } from "@/server/accounts/plans";

function Plan({ plan }: { plan: CatalogPlan }) {
  const { id, name, archived, merchants } = plan;
  const api = useApi();
  const router = useRouter();
  // Keep the version that the form was filled from, so that the server can detect someone else's edit.
  const [{ version }] = useState(plan);
  const table = usePage();
  const history = useQuery(
    api.history.list.queryOptions({ topic: "plan", subjectId: id, page: table.query.page }),
  );
  const setArchived = useMutation(api.plans.setArchived.mutationOptions());
  const update = useMutation(
    api.plans.update.mutationOptions({
      onSuccess() {
        toast("The plan is saved. No merchant's terms have changed.");
        router.push("/plans");
      },
    }),
  );
  const denial = useDenial("plans:write");
  const verb = archived ? "Restore" : "Archive";
  const consequence = archived
    ? "The plan can be offered to merchants again."
    : "The plan can no longer be offered. Merchants who already have it keep it.";

  return (
    <>
      <PageHeader
        back={{ href: "/plans", label: "Plans" }}
        title={name}
        badge={archived && <Badge>Archived</Badge>}
        description={`Held by ${plural(merchants, "merchant")}. Editing the plan never changes terms that are already agreed.`}
        actions={
          <DialogButton
            unavailable={denial}
            dialog={(props) => (
              <ConfirmDialog
                {...props}
                title={`${verb} ${name}?`}
                description={consequence}
                submit={verb}
                onSubmit={() => setArchived.mutateAsync({ id, archived: !archived })}
              />
            )}
          >
            {verb}
          </DialogButton>
        }
      />
      <WithAside
        aside={
          <Card title="History" flush>
            <Timeline query={history} state={table} />
          </Card>
        }
      >
        {denial ? (
          <Card title="What is offered" description={denial}>
            <Facts facts={describeTerms(plan.terms)} />
          </Card>
        ) : (
          <PlanForm
            plan={plan}
            submit="Save the plan"
            onSubmit={(values) => update.mutateAsync({ ...values, id, version })}
          />
        )}
      </WithAside>
    </>
  );
}

export function PlanScreen() {
  const { planId } = useParams<{ planId: string }>();
  const query = useQuery(useApi().plans.list.queryOptions());
  // The form is filled only once, so wait for fresh data first, and then ignore a failed refresh.
  const data = query.isFetchedAfterMount ? query.data : undefined;
  return (
    <Loaded query={{ ...query, data, error: data ? null : query.error }} lines={8}>
      {(plans) => {
        const plan = plans.find(({ id }) => id === planId);
        return plan ? <Plan plan={plan} /> : <Empty icon={Layers} title="This plan does not exist" />;
      }}
    </Loaded>
  );
}
