// Shopify keeps no idempotency key for a credit, so a reference in its description is how Tallyhouse recognises it.

import type { StoredNote } from "@/server/books/documents";
import { sha256 } from "@/server/platform/keys";

const stemOf = ({ id }: StoredNote): string => `TH${sha256(id).slice(0, 10).toUpperCase()}`;

/** Each sending has its own, so that the failure of one is not taken for that of the next. */
export const referenceOf = (note: StoredNote): string => `${stemOf(note)}-${note.attempts}`;

export const isOfNote = (note: StoredNote, description: string): boolean =>
  description.includes(`(ref. ${stemOf(note)}-`);

export const hasReference = (description: string): boolean => /\(ref\. TH[\dA-F]{10}-\d+\)/.test(description);
