import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { enqueueByName } from "@/server/platform/queue";

/** Queued by name, since what stores an operation is also what sending one leads to. */
export const SEND_JOB = "operations_send";

/** For an operation that nobody waits on. It is sent once the transaction has committed. */
export const sendSoon = (tx: Tx, ctx: Context, { id }: Operation): Promise<void> =>
  enqueueByName(tx, ctx, SEND_JOB, { id });
