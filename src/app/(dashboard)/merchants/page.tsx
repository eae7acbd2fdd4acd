import { PageTitle } from "@/components/page-title";
import { MerchantList } from "./merchant-list";

export default function Page() {
  return (
    <>
      <PageTitle>Merchants</PageTitle>
      <MerchantList />
    </>
  );
}
