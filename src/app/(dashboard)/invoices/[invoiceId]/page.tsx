import { PageTitle } from "@/components/page-title";
import { InvoiceScreen } from "./invoice-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Invoice</PageTitle>
      <InvoiceScreen />
    </>
  );
}
