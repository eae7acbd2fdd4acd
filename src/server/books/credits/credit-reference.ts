// Shopify keeps no idempotency key for a credit, so Tallyhouse recognises a credit by a reference in its
// description.

import type { StoredCreditNote } from "@/server/books/documents";
import { sha256 } from "@/server/platform/keys";

const referencePrefixOf = ({ id }: StoredCreditNote): string => `TH${sha256(id).slice(0, 10).toUpperCase()}`;

/**
 * Returns the reference for a credit note's latest attempt. Each attempt has its own, so that an earlier
 * attempt's failure is not taken for a failure of the retry.
 */
export const creditReferenceOf = (note: StoredCreditNote): string =>
  `${referencePrefixOf(note)}-${note.attempts}`;

/** Whether a description holds the reference of any attempt to send this credit note. */
export const hasReferenceToCreditNote = (note: StoredCreditNote, description: string): boolean =>
  description.includes(`(ref. ${referencePrefixOf(note)}-`);

/** Whether a description holds the reference of any credit that Tallyhouse sent. */
export const hasCreditReference = (description: string): boolean =>
  /\(ref\. TH[\dA-F]{10}-\d+\)/.test(description);
