import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { importIdInput } from "./advance-import";
import { confirmImport, importConfirmation } from "./apply-import";
import { discardImport } from "./discard-import";
import {
  copiesQuery,
  getImport,
  getOutline,
  importsQuery,
  listCopies,
  listImports,
  listRejections,
  rejectionsQuery,
} from "./get-import";
import { importOutput } from "./outputs";
import { changeImportOptions, importOptionsChange } from "./start-import";
import { undoImport } from "./undo-import";

export const importsRouter = router({
  list: staff("billing:read")
    .input(importsQuery)
    .output(outputOf(listImports, pageOf(importOutput)))
    .query(({ ctx, input }) => listImports(ctx, input)),
  get: staff("billing:read")
    .input(importIdInput)
    .output(outputOf(getImport, importOutput))
    .query(({ ctx, input }) => getImport(ctx, input.importId)),
  orders: staff("billing:read")
    .input(copiesQuery)
    .query(({ ctx, input }) => listCopies(ctx, input)),
  rejections: staff("billing:read")
    .input(rejectionsQuery)
    .query(({ ctx, input }) => listRejections(ctx, input)),
  outline: staff("orders:import")
    .input(importIdInput)
    .query(({ ctx, input }) => getOutline(ctx, input.importId)),
  correct: staff("orders:import")
    .input(importOptionsChange)
    .mutation(({ ctx, input }) => changeImportOptions(ctx, input)),
  confirm: staff("orders:import")
    .input(importConfirmation)
    .mutation(({ ctx, input }) => confirmImport(ctx, input)),
  discard: staff("orders:import")
    .input(importIdInput)
    .mutation(({ ctx, input }) => discardImport(ctx, input.importId)),
  undo: staff("orders:import")
    .input(importIdInput)
    .mutation(({ ctx, input }) => undoImport(ctx, input.importId)),
});
