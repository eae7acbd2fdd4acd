// Finds the code for a stored operation. The composition root registers every kind, so this folder imports
// none of them.

import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { ShopifyFault } from "@/shopify/errors";
import type { MutationResult } from "@/shopify/graphql";
import type { OperationKind, ShopifyClients } from "./operation-kind";

declare module "@/server/platform/context" {
  interface Ports {
    operations: OperationRegistry;
  }
}

export interface OperationRegistry {
  kinds: readonly OperationKind<unknown>[];
  /**
   * Syncs the shop, which is how an operation is checked if its kind has no `look` hook. Returns the fault if
   * the shop cannot be read.
   */
  syncShop(ctx: Context, merchantId: string): Promise<ShopifyFault | null>;
}

/** An operation's kind, with each hook bound to that operation's subject and input. */
export interface BoundOperationKind
  extends Pick<OperationKind, "name" | "repeatable" | "canBeDoneByHand" | "quiet" | "look"> {
  send(clients: ShopifyClients): Promise<MutationResult>;
  lost(tx: Tx): Promise<unknown>;
  succeeded(tx: Tx, made: MutationResult): Promise<unknown>;
  confirmed(tx: Tx): Promise<unknown>;
  abandoned(tx: Tx): Promise<unknown>;
  happened(tx: Tx): Promise<boolean>;
}

export function operationKindOf({ ports }: Services, operation: Operation): BoundOperationKind {
  const kind = ports.operations.kinds.find(({ name }) => name === operation.kind);
  if (!kind)
    throw new Error(`No kind of operation is registered as ${operation.kind}. Add it in api/ports.ts.`);
  const input = kind.input.parse(operation.input);
  const subjectId = operation.subjectId ?? "";
  return {
    ...kind,
    send: (clients) => kind.send(clients, input, operation.status === "unknown"),
    lost: async (tx) => kind.lost?.(tx, subjectId),
    succeeded: async (tx, made) => kind.succeeded?.(tx, subjectId, made),
    confirmed: async (tx) => kind.confirmed?.(tx, subjectId),
    abandoned: async (tx) => kind.abandoned?.(tx, subjectId),
    happened: async (tx) => Boolean(await kind.happened?.(tx, subjectId, input)),
  };
}
