import { PageTitle } from "@/components/page-title";
import { PlanScreen } from "./plan-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Plan</PageTitle>
      <PlanScreen />
    </>
  );
}
