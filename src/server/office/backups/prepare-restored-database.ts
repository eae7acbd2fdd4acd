import type pg from "pg";

/** Shopify has gone on since the backup. So nothing that was waiting is sent before Shopify has been read. */
export async function prepareRestoredDatabase(client: pg.Client, now: Date): Promise<void> {
  // As if a process had died while sending them: each is looked for, and only a keyed one goes again.
  await client.query(
    `UPDATE "Operation" SET status = 'sending', attempts = greatest(attempts, 1), "dueAt" = $1 WHERE status IN ('queued', 'sending')`,
    [now],
  );
  await client.query(`UPDATE "Install" SET "syncDueAt" = $1 WHERE state <> 'uninstalled'`, [now]);
  await client.query(
    `UPDATE "Merchant" SET "restoreHold" = 'unread' WHERE "restoreHold" IS NULL AND id IN (SELECT "merchantId" FROM "Install")`,
  );
  // Someone may have been signed out or deactivated since.
  await client.query(`DELETE FROM "Session"`);
  await client.query(
    `INSERT INTO "LedgerEntry" (kind, summary, "actorName", source, succeeded, "occurredAt")
     VALUES ('settings.restored', 'Restored from a backup', 'Operator', 'command line', true, $1)`,
    [now],
  );
}
