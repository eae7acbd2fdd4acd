import { listPayoutImports } from "@/server/office/payouts";
import { idOutput, outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { findingQuery, listFindings } from "./list-findings";
import { findingOutput, runOutput } from "./outputs";
import { assignFinding, assignment, closeFinding, findingClosure, listAssignees } from "./resolve-finding";
import { ofRun, runRequest, startRun, steerRun } from "./start-run";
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
    .input(ofRun)
    .output(outputOf(viewRun, runOutput))
    .query(({ ctx, input }) => viewRun(ctx, input.id)),
  report: reader.input(runItemQuery).query(({ ctx, input }) => listRunItems(ctx, input)),
  start: runner
    .input(runRequest)
    .output(outputOf(startRun, idOutput))
    .mutation(({ ctx, input }) => startRun(ctx, input)),
  cancel: runner.input(ofRun).mutation(({ ctx, input }) => steerRun(ctx, input.id, "cancel")),
  confirm: closer.input(ofRun).mutation(({ ctx, input }) => steerRun(ctx, input.id, "confirm")),
  findings: reader
    .input(findingQuery)
    .output(outputOf(listFindings, pageOf(findingOutput)))
    .query(({ ctx, input }) => listFindings(ctx, input)),
  assignees: reader.query(({ ctx }) => listAssignees(ctx)),
  assign: runner.input(assignment).mutation(({ ctx, input }) => assignFinding(ctx, input)),
  close: closer.input(findingClosure).mutation(({ ctx, input }) => closeFinding(ctx, input)),
  payoutImports: reader.query(({ ctx }) => listPayoutImports(ctx)),
});
