// The reports, and the figures that they are summed from.

export { figuresCsv, reportCsv } from "./files";
export type { FigureRow } from "./list-figures";
export { figuresJob, refreshFigures } from "./refresh-figures";
export { reportsRouter } from "./router";
export type { DrillDown, ReportCell, ReportRow, ReportView } from "./view-report";
