import { PageTitle } from "@/components/page-title";
import { OperationList } from "./operation-list";

export default function Page() {
  return (
    <>
      <PageTitle>Operations</PageTitle>
      <OperationList />
    </>
  );
}
