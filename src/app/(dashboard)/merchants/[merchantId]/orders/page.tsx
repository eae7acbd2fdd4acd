import { OrderList } from "./order-list";
import { OrderSources } from "./order-sources";

export default function Page() {
  return (
    <>
      <OrderSources />
      <OrderList />
    </>
  );
}
