import { z } from "zod";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { sendOperation } from "./send-operation";
import { type OperationDraft, type OperationRequest, storeOperationOnce } from "./store-operation";

export const sendOperationJob = defineJob({
  name: "operations_send",
  input: z.object({ id: z.uuid() }),
  async run(ctx, { id }) {
    const operation = await ctx.db.operation.findUnique({ where: { id, status: "queued" } });
    if (operation) await sendOperation(ctx, operation);
  },
});

/**
 * Stores an operation that nobody waits for, and queues a job to send it once the transaction has committed.
 * Does nothing if an operation with the same key is already stored.
 */
export async function sendInBackground<Input>(
  tx: Tx,
  ctx: Context,
  request: OperationRequest,
  draft: OperationDraft<Input>,
): Promise<void> {
  const operation = await storeOperationOnce(tx, ctx, request, draft);
  if (operation) await sendOperationJob.enqueue(tx, ctx, { id: operation.id });
}
