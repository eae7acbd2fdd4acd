import { listPayoutImports } from "@/server/office/payouts";
import { idOutput, outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { confirmOrCancelRun, runIdInput } from "./confirm-or-cancel-run";
import { findingQuery, listFindings } from "./list-findings";
import { findingOutput, runOutput } from "./outputs";
import {
  assignFinding,
  assignFindingInput,
  closeFinding,
  closeFindingInput,
  listAssignees,
} from "./resolve-finding";
import { runRequest, startRun } from "./start-run";
import { listRunItems, listRuns, runItemQuery, viewRun } from "./view-runs";

const reader = staff("billing:read");
const runner = staff("reconciliation:run");
const closer = staff("reconciliation:close");

export const reconciliationRouter = router({
  runs: reader
    .input(runItemQuery.pick({ page: true }))
    .output(outputOf(listRuns, pageOf(runOutput)))
    .query(({ ctx, input }) => listRuns(ctx, input)),
  run: reader
    .input(runIdInput)
    .output(outputOf(viewRun, runOutput))
    .query(({ ctx, input }) => viewRun(ctx, input.id)),
  report: reader.input(runItemQuery).query(({ ctx, input }) => listRunItems(ctx, input)),
  start: runner
    .input(runRequest)
    .output(outputOf(startRun, idOutput))
    .mutation(({ ctx, input }) => startRun(ctx, input)),
  cancel: runner.input(runIdInput).mutation(({ ctx, input }) => confirmOrCancelRun(ctx, input.id, "cancel")),
  confirm: closer
    .input(runIdInput)
    .mutation(({ ctx, input }) => confirmOrCancelRun(ctx, input.id, "confirm")),
  findings: reader
    .input(findingQuery)
    .output(outputOf(listFindings, pageOf(findingOutput)))
    .query(({ ctx, input }) => listFindings(ctx, input)),
  assignees: reader.query(({ ctx }) => listAssignees(ctx)),
  assign: runner.input(assignFindingInput).mutation(({ ctx, input }) => assignFinding(ctx, input)),
  close: closer.input(closeFindingInput).mutation(({ ctx, input }) => closeFinding(ctx, input)),
  payoutImports: reader.query(({ ctx }) => listPayoutImports(ctx)),
});
