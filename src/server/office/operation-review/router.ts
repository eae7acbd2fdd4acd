import { listOperations, operationQuery } from "@/server/gateway/operations";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { operationOutput } from "./outputs";
import { checkOperation, operationIdInput, settleOperation, settleOperationInput } from "./settle-operation";

export const operationsRouter = router({
  list: staff("billing:read")
    .input(operationQuery)
    .output(outputOf(listOperations, pageOf(operationOutput)))
    .query(({ ctx, input }) => listOperations(ctx, input)),
  check: staff("operations:settle")
    .input(operationIdInput)
    .mutation(({ ctx, input }) => checkOperation(ctx, input.id)),
  settle: staff("operations:settle")
    .input(settleOperationInput)
    .mutation(({ ctx, input }) => settleOperation(ctx, input)),
});
