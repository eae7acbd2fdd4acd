import { z } from "zod";
import { GRANTED } from "@/domain/add-ons/lifecycle";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { router, staff } from "@/server/platform/trpc";
import { loadCatalog } from "./load-catalog";
import { retryEntitlement } from "./provision";
import { quoteExtras, quoteRequest } from "./resolve-extras";
import { addOnSave, archiving, bundleSave, saveAddOn, saveBundle, setArchived } from "./save-definitions";
import { loadEntitlements } from "./stored-entitlement";

const reader = staff("billing:read");
const editor = staff("plans:write");

export const addOnsRouter = router({
  catalog: reader.query(({ ctx }) => loadCatalog(ctx.db, ctx.clock.now())),
  quote: reader.input(quoteRequest).query(({ ctx, input }) => quoteExtras(ctx.db, ctx.clock.now(), input)),
  ofMerchant: reader
    .input(ofMerchant)
    .query(({ ctx, input }) => loadEntitlements(ctx.db, input.merchantId, ["reserved", ...GRANTED])),
  save: editor.input(addOnSave).mutation(({ ctx, input }) => saveAddOn(ctx, input)),
  saveBundle: editor.input(bundleSave).mutation(({ ctx, input }) => saveBundle(ctx, input)),
  setArchived: editor.input(archiving).mutation(({ ctx, input }) => setArchived(ctx, input)),
  retry: staff("operations:settle")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => retryEntitlement(ctx, input.id)),
});
