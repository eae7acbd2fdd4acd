import { PageTitle } from "@/components/page-title";
import { DiscountList } from "./discount-list";

export default function Page() {
  return (
    <>
      <PageTitle>Discount codes</PageTitle>
      <DiscountList />
    </>
  );
}
