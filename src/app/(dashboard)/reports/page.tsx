import { PageTitle } from "@/components/page-title";
import { Reports } from "./reports";

export default function Page() {
  return (
    <>
      <PageTitle>Reports</PageTitle>
      <Reports />
    </>
  );
}
