import { listOperations, operationQuery } from "@/server/gateway/operations";
import { router, staff } from "@/server/platform/trpc";
import { checkOperation, operationIdInput, settlement, settleOperation } from "./settle-operation";

export const operationsRouter = router({
  list: staff("billing:read")
    .input(operationQuery)
    .query(({ ctx, input }) => listOperations(ctx, input)),
  check: staff("operations:settle")
    .input(operationIdInput)
    .mutation(({ ctx, input }) => checkOperation(ctx, input.id)),
  settle: staff("operations:settle")
    .input(settlement)
    .mutation(({ ctx, input }) => settleOperation(ctx, input)),
});
