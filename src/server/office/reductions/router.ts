import { router, staff } from "@/server/platform/trpc";
import {
  approveReduction,
  reductionIdInput,
  reductionWithReason,
  rejectReduction,
  withdrawReduction,
} from "./decide-reduction";
import { listWaitingReductions, reductionsQuery } from "./list-reductions";

const approver = staff("credits:approve");

export const reductionsRouter = router({
  waiting: staff("billing:read")
    .input(reductionsQuery)
    .query(({ ctx, input }) => listWaitingReductions(ctx, input)),
  approve: approver.input(reductionIdInput).mutation(({ ctx, input }) => approveReduction(ctx, input.id)),
  reject: approver.input(reductionWithReason).mutation(({ ctx, input }) => rejectReduction(ctx, input)),
  withdraw: staff("credits:request")
    .input(reductionWithReason)
    .mutation(({ ctx, input }) => withdrawReduction(ctx, input)),
});
