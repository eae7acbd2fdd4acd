// Shopify keeps no idempotency key for a credit, so a reference in its description is how Tallyhouse recognises it.

import type { StoredCreditNote } from "@/server/books/documents";
import { sha256 } from "@/server/platform/keys";

const stemOf = ({ id }: StoredCreditNote): string => `TH${sha256(id).slice(0, 10).toUpperCase()}`;

/** Each sending has its own, so that the failure of one is not taken for that of the next. */
export const creditReferenceOf = (note: StoredCreditNote): string => `${stemOf(note)}-${note.attempts}`;

export const hasReferenceOf = (note: StoredCreditNote, description: string): boolean =>
  description.includes(`(ref. ${stemOf(note)}-`);

export const hasCreditReference = (description: string): boolean =>
  /\(ref\. TH[\dA-F]{10}-\d+\)/.test(description);
