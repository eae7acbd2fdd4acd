import { router, staff } from "@/server/platform/trpc";
import { figureQuery, listFigures } from "./list-figures";
import { reportQuery, viewReport } from "./view-report";

export const reportsRouter = router({
  view: staff("billing:read")
    .input(reportQuery)
    .query(({ ctx, input }) => viewReport(ctx, input)),
  figures: staff("billing:read")
    .input(figureQuery)
    .query(({ ctx, input }) => listFigures(ctx, input)),
});
