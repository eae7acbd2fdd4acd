import { PageTitle } from "@/components/page-title";
import { DeliveryList } from "./delivery-list";

export default function Page() {
  return (
    <>
      <PageTitle>Deliveries</PageTitle>
      <DeliveryList />
    </>
  );
}
