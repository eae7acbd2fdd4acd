import { router, staff } from "@/server/platform/trpc";
import { listInbox } from "./list-inbox";
import { monthlyFigures } from "./monthly-figures";

export const homeRouter = router({
  inbox: staff("billing:read").query(({ ctx }) => listInbox(ctx)),
  months: staff("billing:read").query(({ ctx }) => monthlyFigures(ctx)),
});
