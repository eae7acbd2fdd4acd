import type { Metadata } from "next";
import { BillingTables } from "./billing-tables";

export const metadata: Metadata = { title: "Billing" };

export default function Page() {
  return <BillingTables />;
}
