import { router, staff } from "@/server/platform/trpc";
import { addNote, newNote } from "./add-note";
import { auditQuery, listActors, listAudit } from "./audit-log";
import { historyQuery, listHistory, listStaffHistory } from "./list-history";

export const historyRouter = router({
  list: staff("billing:read")
    .input(historyQuery)
    .query(({ ctx, input }) => listHistory(ctx, input)),
  ofStaff: staff("staff:manage")
    .input(historyQuery.pick({ page: true }))
    .query(({ ctx, input }) => listStaffHistory(ctx, input)),
  audit: staff("audit:read")
    .input(auditQuery)
    .query(({ ctx, input }) => listAudit(ctx, input)),
  actors: staff("audit:read").query(({ ctx }) => listActors(ctx)),
  addNote: staff("notes:write")
    .input(newNote)
    .mutation(({ ctx, input }) => addNote(ctx, input)),
});
