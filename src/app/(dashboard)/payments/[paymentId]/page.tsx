import type { Metadata } from "next";
import { PaymentScreen } from "./payment-screen";

export const metadata: Metadata = { title: "Payment" };

export default function Page() {
  return <PaymentScreen />;
}
