import { router, staff } from "@/server/platform/trpc";
import { changeContract, contractChange } from "./change-contract";
import { contractRequest, createStoreContract } from "./create-contract";
import { contractQuery, listContracts, viewContract } from "./list-contracts";
import { contractIdInput } from "./stored-contract";

export const contractsRouter = router({
  list: staff("billing:read")
    .input(contractQuery)
    .query(({ ctx, input }) => listContracts(ctx, input)),
  get: staff("billing:read")
    .input(contractIdInput)
    .query(({ ctx, input }) => viewContract(ctx, input.id)),
  create: staff("store:write")
    .input(contractRequest)
    .mutation(({ ctx, input }) => createStoreContract(ctx, input)),
  change: staff("store:write")
    .input(contractChange)
    .mutation(({ ctx, input }) => changeContract(ctx, input)),
});
