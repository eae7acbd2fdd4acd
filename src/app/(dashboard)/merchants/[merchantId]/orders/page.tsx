import type { Metadata } from "next";
import { OrderList } from "./order-list";
import { OrderSources } from "./order-sources";

export const metadata: Metadata = { title: "Orders" };

export default function Page() {
  return (
    <>
      <OrderSources />
      <OrderList />
    </>
  );
}
