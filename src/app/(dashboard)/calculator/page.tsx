import type { Metadata } from "next";
import { Calculator } from "./calculator";

export const metadata: Metadata = { title: "Fee calculator" };

export default function Page() {
  return <Calculator />;
}
