import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { saveStoreSettings, storeSettingsChange } from "./save-settings";
import { syncStoreNow } from "./sweep-stores";
import { viewStore } from "./view-store";

const reader = staff("billing:read").input(merchantIdInput);

export const storeBillingRouter = router({
  view: reader.query(({ ctx, input }) => viewStore(ctx, input.merchantId)),
  sync: reader.mutation(({ ctx, input }) => syncStoreNow(ctx, input.merchantId)),
  save: staff("store:configure")
    .input(storeSettingsChange)
    .mutation(({ ctx, input }) => saveStoreSettings(ctx, input)),
});
