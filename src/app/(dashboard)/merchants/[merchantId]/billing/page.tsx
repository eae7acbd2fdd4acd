import { BillingScreen } from "./billing-screen";

export default function Page() {
  return <BillingScreen />;
}
