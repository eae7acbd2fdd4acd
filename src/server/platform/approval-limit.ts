// The port through which an action that may lower a billed amount is held to the approval limit.
// `office/reductions` implements it, because measuring a change takes the books and the channels.

import { Refusal } from "@/domain/errors";
import type { Context } from "./context";
import { LONG_TRANSACTION, type Tx } from "./db";

export type ReducingAction =
  "reverse_usage" | "record_terms" | "end_billing" | "exclude_order" | "apply_import" | "undo_import";

/** A change that may lower what a merchant was billed. Its action is run again with `input` once it is approved. */
export interface ReducingChange {
  merchantId: string;
  action: ReducingAction;
  input: { reason?: string; [field: string]: unknown };
  /** What the change does, for the approver, such as "Reverse 2 usage events". */
  summary: string;
}

declare module "./context" {
  interface Ports {
    /**
     * Runs `make`, and counts what it takes off the merchant's billed amounts toward the actor's limit. Over the
     * limit, it rolls `make` back, stores a request for approval, and returns a message that says so. The caller
     * must still commit, to keep that request. Returns null if the change was made.
     */
    applyOrHold(
      tx: Tx,
      ctx: Context,
      change: ReducingChange,
      make: () => Promise<void>,
    ): Promise<string | null>;
  }
}

/** Makes a change in a transaction of its own. Throws a refusal if the change was held for a second person. */
export async function changeWithinLimit(
  ctx: Context,
  change: ReducingChange,
  make: (tx: Tx) => Promise<void>,
): Promise<void> {
  const held = await ctx.db.$transaction(
    (tx) => ctx.ports.applyOrHold(tx, ctx, change, () => make(tx)),
    LONG_TRANSACTION,
  );
  if (held) throw new Refusal("conflict", held);
}
