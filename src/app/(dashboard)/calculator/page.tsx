import { PageTitle } from "@/components/page-title";
import { Calculator } from "./calculator";

export default function Page() {
  return (
    <>
      <PageTitle>Fee calculator</PageTitle>
      <Calculator />
    </>
  );
}
