import type { Metadata } from "next";
import { PageHeader } from "@/components/layout";
import { ReconcileButton } from "@/components/reconcile-button";
import { FindingList } from "./finding-list";
import { PayoutImports } from "./payout-imports";
import { RunList } from "./run-list";

export const metadata: Metadata = { title: "Reconciliation" };

export default function Page() {
  return (
    <>
      <PageHeader
        title="Reconciliation"
        description="What we billed, against what Shopify charged, paid and paid out. It runs by itself each night."
        actions={
          <ReconcileButton tone="primary" whom="everyone">
            Reconcile everyone
          </ReconcileButton>
        }
      />
      <FindingList />
      <RunList />
      <PayoutImports />
    </>
  );
}
