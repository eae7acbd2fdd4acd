/** Parses an invoice number from a search text such as "INV-000042" or "42". Undefined for other text. */
export function parseInvoiceNumber(text: string): number | undefined {
  const digits = /^(?:inv-?)?(\d{1,9})$/i.exec(text)?.[1];
  return digits ? Number(digits) : undefined;
}

/**
 * Parses a credit note number from a search text such as "CN-000042". Other text gives -1, which matches no
 * note.
 */
export function parseCreditNoteNumber(text: string): number {
  return Number(/^cn-?(\d{1,9})$/i.exec(text)?.[1] ?? -1);
}
