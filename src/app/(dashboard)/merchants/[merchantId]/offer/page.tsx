import { OfferScreen } from "./offer-screen";

export default function Page() {
  return <OfferScreen />;
}
