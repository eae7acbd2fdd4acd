import { PageHeader } from "@/components/layout";
import { PageTitle } from "@/components/page-title";
import { ReconcileButton } from "@/components/reconcile-button";
import { FindingList } from "./finding-list";
import { PayoutImports } from "./payout-imports";
import { RunList } from "./run-list";

export default function Page() {
  return (
    <>
      <PageTitle>Reconciliation</PageTitle>
      <PageHeader
        title="Reconciliation"
        description="A reconciliation compares what we billed with what Shopify charged, paid and paid out. One runs by itself each night."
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
