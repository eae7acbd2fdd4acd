import { PageTitle } from "@/components/page-title";
import { NewPlan } from "./new-plan";

export default function Page() {
  return (
    <>
      <PageTitle>New plan</PageTitle>
      <NewPlan />
    </>
  );
}
