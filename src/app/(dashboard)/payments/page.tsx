import { PageTitle } from "@/components/page-title";
import { PaymentList } from "./payment-list";

export default function Page() {
  return (
    <>
      <PageTitle>Payments</PageTitle>
      <PaymentList />
    </>
  );
}
