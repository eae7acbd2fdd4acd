import type { LabelledValues } from "@/domain/labelled-values";
import type { Context } from "./context";
import type { Tx } from "./db";

/** What all staff may read. Entries about accounts and settings are for admins. */
export const OPEN_TOPICS = [
  "merchant",
  "terms",
  "note",
  "import",
  "plan",
  "rate",
  "discount",
  "add_on",
  "payment",
  "contract",
  "pre_order",
  "subscription",
  "charge",
  "invoice",
  "credit",
  "usage",
  "order",
  "connection",
  "privacy",
  "partner",
  "reconciliation",
] as const;
export type Topic = (typeof OPEN_TOPICS)[number] | "staff" | "settings";

export interface NewAuditEntry {
  /** The noun, a dot, and what happened to it. */
  kind: `${Topic}.${string}`;
  summary: string;
  merchantId?: string;
  subjectId?: string;
  reason?: string;
  before?: LabelledValues;
  after?: LabelledValues;
  succeeded?: boolean;
  /** For something that is only now found to have happened. */
  occurredAt?: Date;
}

/** Takes the transaction of the change that it describes, so that both commit or neither does. No shopper's data goes in. */
export async function audit(tx: Tx, { actor, clock }: Context, entry: NewAuditEntry): Promise<void> {
  await tx.auditEntry.create({
    data: {
      ...entry,
      reason: entry.reason || null,
      succeeded: entry.succeeded ?? true,
      actorId: actor.staffId,
      actorName: actor.name,
      source: actor.source,
      occurredAt: entry.occurredAt ?? clock.now(),
    },
  });
}
