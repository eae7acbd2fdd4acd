import { router, staff } from "@/server/platform/trpc";
import { loadCatalog } from "./load-catalog";
import { quoteExtras, quoteRequest } from "./resolve-extras";
import { addOnSave, archiving, bundleSave, saveAddOn, saveBundle, setArchived } from "./save-definitions";

const reader = staff("billing:read");
const editor = staff("plans:write");

export const addOnsRouter = router({
  catalog: reader.query(({ ctx }) => loadCatalog(ctx.db, ctx.clock.now())),
  quote: reader.input(quoteRequest).query(({ ctx, input }) => quoteExtras(ctx.db, ctx.clock.now(), input)),
  save: editor.input(addOnSave).mutation(({ ctx, input }) => saveAddOn(ctx, input)),
  saveBundle: editor.input(bundleSave).mutation(({ ctx, input }) => saveBundle(ctx, input)),
  setArchived: editor.input(archiving).mutation(({ ctx, input }) => setArchived(ctx, input)),
});
