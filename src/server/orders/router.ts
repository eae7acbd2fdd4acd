import { router, staff } from "@/server/platform/trpc";
import { listOrders, orderQuery } from "./list-orders";

export const ordersRouter = router({
  list: staff("billing:read")
    .input(orderQuery)
    .query(({ ctx, input }) => listOrders(ctx, input)),
});
