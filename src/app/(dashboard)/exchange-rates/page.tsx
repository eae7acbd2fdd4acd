import type { Metadata } from "next";
import { RateList } from "./rate-list";

export const metadata: Metadata = { title: "Exchange rates" };

export default function Page() {
  return <RateList />;
}
