import type { Metadata } from "next";
import { InvoiceScreen } from "./invoice-screen";

export const metadata: Metadata = { title: "Invoice" };

export default function Page() {
  return <InvoiceScreen />;
}
