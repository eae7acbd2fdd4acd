import type pg from "pg";
import { type LastIssuedNumbers, skipDocumentNumbers } from "./skip-document-numbers";

/**
 * Makes a restored database safe to run. Shopify may have charged or credited merchants after the backup was
 * taken, so no waiting operation is sent before Tallyhouse has checked with Shopify. Documents may have been
 * issued too, so their numbers are skipped.
 */
export async function prepareRestoredDatabase(
  client: pg.Client,
  now: Date,
  lastIssued: LastIssuedNumbers = {},
): Promise<void> {
  // Treat each waiting operation as if a process had died while sending it. The operation is then looked for
  // at Shopify, and is sent again only if it is safe to repeat.
  await client.query(
    `UPDATE "Operation" SET status = 'sending', attempts = greatest(attempts, 1), "dueAt" = $1 WHERE status IN ('queued', 'sending')`,
    [now],
  );
  await client.query(`UPDATE "Install" SET "syncDueAt" = $1 WHERE state <> 'uninstalled'`, [now]);
  await client.query(
    `UPDATE "Merchant" SET "restoreHold" = 'unread' WHERE "restoreHold" IS NULL AND id IN (SELECT "merchantId" FROM "Install")`,
  );
  // End every session, because a person may have been signed out or deactivated since the backup.
  await client.query(`DELETE FROM "Session"`);
  await client.query(
    `INSERT INTO "LedgerEntry" (kind, summary, "actorName", source, succeeded, "occurredAt")
     VALUES ('settings.restored', 'Restored from a backup', 'Operator', 'command line', true, $1)`,
    [now],
  );
  await skipDocumentNumbers(client, now, lastIssued);
}
