import type { Metadata } from "next";
import { OfferScreen } from "./offer-screen";

export const metadata: Metadata = { title: "Offer a plan" };

export default function Page() {
  return <OfferScreen />;
}
