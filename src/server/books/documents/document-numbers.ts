/** "INV-000042" or "42". */
export function invoiceNumberIn(text: string): number | undefined {
  const digits = /^(?:inv-?)?(\d{1,9})$/i.exec(text)?.[1];
  return digits ? Number(digits) : undefined;
}

/** "CN-000042" */
export function creditNoteNumberIn(text: string): number {
  return Number(/^cn-?(\d{1,9})$/i.exec(text)?.[1] ?? -1);
}
