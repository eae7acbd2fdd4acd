import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { enqueueByName } from "@/server/platform/queue";
import type { Ask, Draft } from "./store-operation";
import { storeOnce } from "./store-operation";

/** Queued by name, since what stores an operation is also what sending one leads to. */
export const SEND_JOB = "operations_send";

/** For an operation that nobody waits on, sent once the transaction has committed. False if it was stored already. */
export async function storeAndSend<Input>(
  tx: Tx,
  ctx: Context,
  ask: Ask,
  draft: Draft<Input>,
): Promise<boolean> {
  const operation = await storeOnce(tx, ctx, ask, draft);
  if (operation) await enqueueByName(tx, ctx, SEND_JOB, { id: operation.id });
  return operation !== null;
}
