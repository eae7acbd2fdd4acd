import type pg from "pg";
import type { Tx } from "./db";

/** Waits for a named lock, which the end of the transaction releases. */
export async function lock(tx: Tx, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/**
 * Runs `work` under a named lock that can span many transactions. Returns false at once, without running
 * `work`, if another connection holds the lock.
 */
export async function tryWithSessionLock(
  pool: pg.Pool,
  name: string,
  work: () => Promise<void>,
): Promise<boolean> {
  const client = await pool.connect();
  const call = async (action: string) =>
    (await client.query<{ done: boolean }>(`SELECT ${action}(hashtextextended($1, 0)) AS done`, [name]))
      .rows[0]?.done;
  try {
    if (!(await call("pg_try_advisory_lock"))) return false;
    await work().finally(() => call("pg_advisory_unlock"));
    return true;
  } finally {
    client.release();
  }
}
