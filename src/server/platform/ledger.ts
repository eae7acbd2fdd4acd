import type { Context } from "./context";
import type { Tx } from "./db";

/** Values as a person reads them, by label. */
export type Facts = Record<string, string>;

export interface Entry {
  /** The noun, a dot, and what happened to it. */
  kind: `${"merchant" | "terms" | "note" | "import" | "plan" | "rate" | "staff"}.${string}`;
  summary: string;
  merchantId?: string;
  subjectId?: string;
  reason?: string;
  before?: Facts;
  after?: Facts;
  succeeded?: boolean;
}

/** Takes the transaction of the change that it describes, so that both commit or neither does. No shopper's data goes in. */
export async function record(tx: Tx, { actor, clock }: Context, entry: Entry): Promise<void> {
  await tx.ledgerEntry.create({
    data: {
      ...entry,
      reason: entry.reason || null,
      succeeded: entry.succeeded ?? true,
      actorId: actor.staffId,
      actorName: actor.name,
      source: actor.source,
      occurredAt: clock.now(),
    },
  });
}

/** Only the facts that differ, or null if none does. */
export function difference(before: Facts, after: Facts): { before: Facts; after: Facts } | null {
  const labels = Object.keys({ ...before, ...after }).filter((label) => before[label] !== after[label]);
  const pick = (facts: Facts) => Object.fromEntries(labels.map((label) => [label, facts[label] ?? "None"]));
  return labels.length > 0 ? { before: pick(before), after: pick(after) } : null;
}
