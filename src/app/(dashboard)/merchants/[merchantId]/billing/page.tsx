import type { Metadata } from "next";
import { BillingScreen } from "./billing-screen";

export const metadata: Metadata = { title: "Billing" };

export default function Page() {
  return <BillingScreen />;
}
