import type { Metadata } from "next";
import { BillingTables } from "./billing-tables";
import { MerchantInvoices } from "./merchant-invoices";

export const metadata: Metadata = { title: "Billing" };

export default function Page() {
  return (
    <>
      <MerchantInvoices />
      <BillingTables />
    </>
  );
}
