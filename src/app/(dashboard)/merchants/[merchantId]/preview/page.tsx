import { InvoicePreview } from "./invoice-preview";

export default function Page() {
  return <InvoicePreview />;
}
