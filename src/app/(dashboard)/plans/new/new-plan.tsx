"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { PlanForm } from "@/app/(dashboard)/plans/plan-form";
import { useApi } from "@/components/api";
import { PageHeader } from "@/components/layout";
import { Restricted } from "@/components/states";
import { BLANK_TERMS, type PlanInput } from "@/domain/plans/terms";

const BLANK: PlanInput = { name: "", description: "", terms: BLANK_TERMS };

export function NewPlan() {
  const router = useRouter();
  const create = useMutation(
    useApi().plans.create.mutationOptions({ onSuccess: () => router.push("/plans") }),
  );
  return (
    <Restricted to="plans:write">
      <PageHeader title="New plan" back={{ href: "/plans", label: "Plans" }} />
      <div className="max-w-3xl">
        <PlanForm plan={BLANK} submit="Create the plan" onSubmit={create.mutateAsync} />
      </div>
    </Restricted>
  );
}
