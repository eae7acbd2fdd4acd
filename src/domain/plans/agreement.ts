import type { Terms } from "./terms";

/** A merchant's own copy of a plan's terms, in force from a moment until the next agreement. */
export interface Agreement {
  planName: string;
  effectiveFrom: Date;
  terms: Terms;
}

/** `agreements` are oldest first. Of two with one start, the later-recorded replaces the other. */
export function agreementAt<T extends Agreement>(agreements: readonly T[], time: Date): T | undefined {
  return agreements.findLast((agreement) => agreement.effectiveFrom <= time);
}
