import { PageTitle } from "@/components/page-title";
import { RateList } from "./rate-list";

export default function Page() {
  return (
    <>
      <PageTitle>Exchange rates</PageTitle>
      <RateList />
    </>
  );
}
