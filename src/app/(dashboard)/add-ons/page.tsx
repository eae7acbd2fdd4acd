import type { Metadata } from "next";
import { CatalogScreen } from "./catalog-screen";

export const metadata: Metadata = { title: "Add-ons" };

export default function Page() {
  return <CatalogScreen />;
}
