import { PageTitle } from "@/components/page-title";
import { InvoiceQueue } from "./invoice-queue";

export default function Page() {
  return (
    <>
      <PageTitle>Invoices</PageTitle>
      <InvoiceQueue />
    </>
  );
}
