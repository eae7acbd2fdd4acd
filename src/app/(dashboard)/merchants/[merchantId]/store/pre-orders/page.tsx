import type { Metadata } from "next";
import { BalanceList } from "./balance-list";
import { SellingPlans } from "./selling-plans";

export const metadata: Metadata = { title: "Pre-orders" };

export default function Page() {
  return (
    <>
      <BalanceList />
      <SellingPlans />
    </>
  );
}
