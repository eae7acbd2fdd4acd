import { PageTitle } from "@/components/page-title";
import { Approvals } from "./approvals";

export default function Page() {
  return (
    <>
      <PageTitle>Approvals</PageTitle>
      <Approvals />
    </>
  );
}
