import { PageTitle } from "@/components/page-title";
import { PlanList } from "./plan-list";

export default function Page() {
  return (
    <>
      <PageTitle>Plans</PageTitle>
      <PlanList />
    </>
  );
}
