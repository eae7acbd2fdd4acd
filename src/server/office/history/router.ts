import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { addNote, newNote } from "./add-note";
import { auditQuery, listActors, listAudit } from "./audit-log";
import { historyQuery, listHistory, listStaffHistory } from "./list-history";
import { auditEntryOutput } from "./outputs";

export const historyRouter = router({
  list: staff("billing:read")
    .input(historyQuery)
    .output(outputOf(listHistory, pageOf(auditEntryOutput)))
    .query(({ ctx, input }) => listHistory(ctx, input)),
  ofStaff: staff("staff:manage")
    .input(historyQuery.pick({ page: true }))
    .query(({ ctx, input }) => listStaffHistory(ctx, input)),
  audit: staff("audit:read")
    .input(auditQuery)
    .output(outputOf(listAudit, pageOf(auditEntryOutput)))
    .query(({ ctx, input }) => listAudit(ctx, input)),
  actors: staff("audit:read").query(({ ctx }) => listActors(ctx)),
  addNote: staff("notes:write")
    .input(newNote)
    .mutation(({ ctx, input }) => addNote(ctx, input)),
});
