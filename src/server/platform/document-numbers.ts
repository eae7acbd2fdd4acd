// Invoice and credit note numbers. A restored database cannot know which numbers were issued after its backup,
// and the only thing that it shares with the lost database is the time. So no number is ever higher than the
// count of seconds since the start of 2026, and a restore continues from that count.

import { setTimeout as sleep } from "node:timers/promises";
import type { Tx } from "./db";

export type DocumentCounter = "lastInvoiceNumber" | "lastCreditNoteNumber";

const COUNTING_FROM_MS = Date.UTC(2026, 0, 1);
/** A longer wait means that the machine's clock was set back, and billing must not stop for that. */
const LONGEST_WAIT_MS = 5000;

/**
 * Returns the highest number that any installation can have issued by now. It reads the machine's time and not
 * the `Clock`, which the demo can move.
 */
export const highestPossibleDocumentNumber = (): number => Math.floor((Date.now() - COUNTING_FROM_MS) / 1000);

/**
 * Takes the next invoice or credit note number. The row stays locked until the transaction ends, so a
 * rollback leaves no gap in the numbers. Just after a restore, it may wait up to a second for the number to
 * become possible.
 */
export async function takeDocumentNumber(tx: Tx, counter: DocumentCounter): Promise<number> {
  const counters = await tx.installation.update({ where: { id: 1 }, data: { [counter]: { increment: 1 } } });
  const number = counters[counter];
  const earlyByMs = COUNTING_FROM_MS + number * 1000 - Date.now();
  if (earlyByMs > 0 && earlyByMs <= LONGEST_WAIT_MS) await sleep(earlyByMs + 1);
  return number;
}
