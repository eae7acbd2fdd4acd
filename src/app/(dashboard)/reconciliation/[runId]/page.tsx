import { PageTitle } from "@/components/page-title";
import { RunScreen } from "./run-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Reconciliation run</PageTitle>
      <RunScreen />
    </>
  );
}
