import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { figureQuery, listFigures } from "./list-figures";
import { reportOutput } from "./outputs";
import { reportQuery, viewReport } from "./view-report";

export const reportsRouter = router({
  view: staff("billing:read")
    .input(reportQuery)
    .output(outputOf(viewReport, reportOutput))
    .query(({ ctx, input }) => viewReport(ctx, input)),
  figures: staff("billing:read")
    .input(figureQuery)
    .query(({ ctx, input }) => listFigures(ctx, input)),
});
