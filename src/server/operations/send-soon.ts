import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { enqueueByName } from "@/server/platform/queue";
import type { Ask, Draft } from "./store-operation";
import { storeOnce } from "./store-operation";

/** Queued by name, since what stores an operation is also what sending one leads to. */
export const SEND_JOB = "operations_send";

/** For an operation that nobody waits on, sent once the transaction has committed. Its key stores it once. */
export async function sendSoon<Input>(tx: Tx, ctx: Context, ask: Ask, draft: Draft<Input>): Promise<void> {
  const operation = await storeOnce(tx, ctx, ask, draft);
  if (operation) await enqueueByName(tx, ctx, SEND_JOB, { id: operation.id });
}
