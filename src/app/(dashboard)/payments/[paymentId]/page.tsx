import { PageTitle } from "@/components/page-title";
import { PaymentScreen } from "./payment-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Payment</PageTitle>
      <PaymentScreen />
    </>
  );
}
