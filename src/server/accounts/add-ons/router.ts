import { router, staff } from "@/server/platform/trpc";
import { loadAddOnCatalog } from "./load-catalog";
import { addOnQuoteRequest, quoteAddOns } from "./quote-add-ons";
import {
  archiveAddOnInput,
  saveAddOn,
  saveAddOnInput,
  saveBundle,
  saveBundleInput,
  setAddOnOrBundleArchived,
} from "./save-definitions";

const reader = staff("billing:read");
const editor = staff("plans:write");

export const addOnsRouter = router({
  catalog: reader.query(({ ctx }) => loadAddOnCatalog(ctx.db, ctx.clock.now())),
  quote: reader
    .input(addOnQuoteRequest)
    .query(({ ctx, input }) => quoteAddOns(ctx.db, ctx.clock.now(), input)),
  save: editor.input(saveAddOnInput).mutation(({ ctx, input }) => saveAddOn(ctx, input)),
  saveBundle: editor.input(saveBundleInput).mutation(({ ctx, input }) => saveBundle(ctx, input)),
  setArchived: editor
    .input(archiveAddOnInput)
    .mutation(({ ctx, input }) => setAddOnOrBundleArchived(ctx, input)),
});
