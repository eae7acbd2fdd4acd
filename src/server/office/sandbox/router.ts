import { providerActionSchema } from "@/sandbox/provider";
import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import {
  moveClock,
  moveClockInput,
  playMerchantAction,
  playProvider,
  playRequest,
  viewSandboxShop,
} from "./play";

export const sandboxRouter = router({
  shop: staff("sandbox:play")
    .input(merchantIdInput)
    .query(({ ctx, input }) => viewSandboxShop(ctx, input.merchantId)),
  play: staff("sandbox:play")
    .input(playRequest)
    .mutation(({ ctx, input }) => playMerchantAction(ctx, input)),
  provider: staff("sandbox:play")
    .input(providerActionSchema)
    .mutation(({ ctx, input }) => playProvider(ctx, input)),
  moveClock: staff("sandbox:play")
    .input(moveClockInput)
    .mutation(({ ctx, input }) => moveClock(ctx, input.days)),
});
