import type { Metadata } from "next";
import { InvoiceQueue } from "./invoice-queue";

export const metadata: Metadata = { title: "Invoices" };

export default function Page() {
  return <InvoiceQueue />;
}
