import type { LabelledValues } from "@/domain/labelled-values";
import type { Context } from "./context";
import type { Tx } from "./db";

/** The audit log topics that all staff may read. Only admins may read the topics "staff" and "settings". */
export const STAFF_VISIBLE_TOPICS = [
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
export type AuditTopic = (typeof STAFF_VISIBLE_TOPICS)[number] | "staff" | "settings";

export interface NewAuditEntry {
  /** The topic, a dot and what happened, such as "plan.created". */
  kind: `${AuditTopic}.${string}`;
  summary: string;
  merchantId?: string;
  subjectId?: string;
  reason?: string;
  before?: LabelledValues;
  after?: LabelledValues;
  succeeded?: boolean;
  /** When the event happened, if it was discovered only later. The default is now. */
  occurredAt?: Date;
}

/**
 * Adds an entry to the audit log. Pass the transaction of the change that the entry describes, so that both
 * commit or neither does. An entry must never contain a shopper's data.
 */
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
