import { BalanceList } from "./balance-list";
import { SellingPlans } from "./selling-plans";

export default function Page() {
  return (
    <>
      <BalanceList />
      <SellingPlans />
    </>
  );
}
