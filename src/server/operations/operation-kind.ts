import type { z } from "zod";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { Entry } from "@/server/platform/ledger";
import type { Admin } from "@/shopify/admin/client";
import type { Made } from "@/shopify/admin/mutations";

/** One sort of write to Shopify. */
export interface OperationKind<Input = never> {
  /** Also the kind of its ledger entries. */
  name: Entry["kind"];
  input: z.ZodType<Input>;
  /** Shopify does it once however often it comes, so it may be sent again. */
  repeatable?: true;
  /** Only its failures are worth a line in the history. */
  quiet?: true;
  send(admin: Admin, input: Input): Promise<Made>;
  succeeded?(tx: Tx, subjectId: string, made: Made): Promise<unknown>;
  /** A person has seen at Shopify that it happened. */
  confirmed?(tx: Tx, subjectId: string): Promise<unknown>;
  /** It did not happen and never will. */
  abandoned?(tx: Tx, subjectId: string): Promise<unknown>;
  /** Whether what we last read from Shopify shows that it happened. "No" proves nothing. */
  happened?(tx: Tx, subjectId: string, input: Input): Promise<unknown>;
}

/** A kind, tied to one stored operation. */
export interface BoundKind extends Pick<OperationKind, "name" | "repeatable" | "quiet"> {
  send(admin: Admin): Promise<Made>;
  succeeded(tx: Tx, made: Made): Promise<unknown>;
  confirmed(tx: Tx): Promise<unknown>;
  abandoned(tx: Tx): Promise<unknown>;
  happened(tx: Tx): Promise<boolean>;
}

export function binder<Input>(kind: OperationKind<Input>): [string, (operation: Operation) => BoundKind] {
  const bind = (operation: Operation): BoundKind => {
    const input = kind.input.parse(operation.input);
    const subjectId = operation.subjectId ?? "";
    return {
      ...kind,
      send: (admin) => kind.send(admin, input),
      succeeded: async (tx, made) => kind.succeeded?.(tx, subjectId, made),
      confirmed: async (tx) => kind.confirmed?.(tx, subjectId),
      abandoned: async (tx) => kind.abandoned?.(tx, subjectId),
      happened: async (tx) => Boolean(await kind.happened?.(tx, subjectId, input)),
    };
  };
  return [kind.name, bind];
}

export const defineOperation = <Input>(kind: OperationKind<Input>): OperationKind<Input> => kind;
