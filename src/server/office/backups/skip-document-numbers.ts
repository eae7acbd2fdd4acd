import type pg from "pg";
import { keysOf } from "@/domain/collections";
import { creditNoteName } from "@/domain/credits/lifecycle";
import { orNotFound, Refusal } from "@/domain/errors";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { type DocumentCounter, highestPossibleDocumentNumber } from "@/server/platform/document-numbers";

/** The last numbers that were issued before a restore, where the operator knows them. */
export type LastIssuedNumbers = Partial<Record<DocumentCounter, number>>;

const SERIES = {
  lastInvoiceNumber: { noun: "invoice", topic: "invoice", nameOf: invoiceName },
  lastCreditNoteNumber: { noun: "credit note", topic: "credit", nameOf: creditNoteName },
};

/** Returns the number after which a series continues. Refuses one that could cause a number to be reused. */
function lastNumberOf(counter: DocumentCounter, inBackup: number, stated: number | undefined): number {
  const { noun, nameOf } = SERIES[counter];
  const highest = highestPossibleDocumentNumber();
  const refuse = (problem: string) => new Refusal("invalid", `${problem} Nothing was restored.`);
  if (highest < inBackup)
    throw refuse(`This machine's clock is too far behind to choose a safe ${noun} number. Set the clock.`);
  if (stated === undefined) return highest;
  if (stated < inBackup)
    throw refuse(
      `The backup already holds ${nameOf({ number: inBackup })}, so the last ${noun} number cannot be ${stated}.`,
    );
  if (stated > highest) throw refuse(`The ${noun} number ${stated} cannot have been issued yet.`);
  return stated;
}

/**
 * Moves the invoice and credit note counters past every number that may have been issued since the backup, and
 * explains each gap in the audit log.
 */
export async function skipDocumentNumbers(
  client: pg.Client,
  now: Date,
  lastIssued: LastIssuedNumbers,
): Promise<void> {
  const { rows } = await client.query<Record<DocumentCounter, number>>(
    `SELECT "lastInvoiceNumber", "lastCreditNoteNumber" FROM "Installation"`,
  );
  const inBackup = orNotFound(rows[0], "installation");
  for (const counter of keysOf(SERIES)) {
    const { noun, topic, nameOf } = SERIES[counter];
    const last = lastNumberOf(counter, inBackup[counter], lastIssued[counter]);
    if (last === inBackup[counter]) continue;
    await client.query(`UPDATE "Installation" SET "${counter}" = $1`, [last]);
    await client.query(
      `INSERT INTO "LedgerEntry" (kind, summary, reason, "actorName", source, succeeded, "occurredAt")
       VALUES ($1, $2, $3, 'Operator', 'command line', true, $4)`,
      [
        `${topic}.numbers_skipped`,
        `Skipped the ${noun} numbers ${nameOf({ number: inBackup[counter] + 1 })} to ${nameOf({ number: last })} in a restore from a backup`,
        lastIssued[counter] === undefined
          ? "Some of these numbers may have been issued after the backup was taken, and the backup cannot show which."
          : "The operator stated that these numbers were issued after the backup was taken.",
        now,
      ],
    );
  }
}
