import type { Metadata } from "next";
import { InvoicePreview } from "./invoice-preview";

export const metadata: Metadata = { title: "Invoice preview" };

export default function Page() {
  return <InvoicePreview />;
}
