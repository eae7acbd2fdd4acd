import type { Metadata } from "next";
import { DiscountList } from "./discount-list";

export const metadata: Metadata = { title: "Discount codes" };

export default function Page() {
  return <DiscountList />;
}
