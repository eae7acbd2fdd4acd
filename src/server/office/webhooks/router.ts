import { discardWebhook, replayRequest, replayWebhooks } from "@/server/gateway/webhook-inbox";
import { router, staff } from "@/server/platform/trpc";
import { listWebhooks, webhookQuery } from "./list-webhooks";

export const webhooksRouter = router({
  list: staff("billing:read")
    .input(webhookQuery)
    .query(({ ctx, input }) => listWebhooks(ctx, input)),
  replay: staff("operations:settle")
    .input(replayRequest)
    .mutation(({ ctx, input }) => replayWebhooks(ctx, input)),
  discard: staff("operations:settle")
    .input(replayRequest.required())
    .mutation(({ ctx, input }) => discardWebhook(ctx, input.id)),
});
