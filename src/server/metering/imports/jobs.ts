import { z } from "zod";
import { defineJob } from "@/server/platform/queue";
import { applyImportJob } from "./apply-import";
import { checkImportJob } from "./check-import";
import { discardAbandonedImports, dropStagedCopiesJob } from "./discard-import";
import { undoImportJob } from "./undo-import";

export const importJobs = [
  checkImportJob,
  applyImportJob,
  undoImportJob,
  dropStagedCopiesJob,
  defineJob({
    name: "imports_discard_forgotten",
    schedule: "23 * * * *",
    input: z.undefined(),
    run: discardAbandonedImports,
  }),
];
