import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { type Prisma, PrismaClient } from "./generated/client";
import { log } from "./log";

export type Db = PrismaClient;
export type Tx = Prisma.TransactionClient;

const CONNECT_TIMEOUT_MS = 10_000;

/** Options for a transaction that may run for hours, such as one that writes all the orders of a file. */
export const LONG_TRANSACTION = { timeout: 6 * 60 * 60 * 1000 };

// Without a listener, a connection that PostgreSQL closes would end the process.
const onLostConnection = (err: Error): void => log.debug({ err }, "A database connection was lost");

/**
 * Creates a connection pool. If `isDurable` is false, a commit does not wait for the write to reach the disk.
 */
export function createPool(connectionString: string, isDurable = true): pg.Pool {
  const pool = new pg.Pool({
    connectionString,
    max: 12,
    pipeline: true,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    // Prisma's adapter sends and reads times without a zone, so the session's time zone must be UTC.
    options: `-c timezone=UTC -c jit=off${isDurable ? "" : " -c synchronous_commit=off"}`,
  });
  return pool.on("error", onLostConnection).on("connect", (client) => client.on("error", onLostConnection));
}

/** Opens a connection outside the pool, for example to hold a lock until the connection closes. */
export async function connectOutsidePool(connectionString: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  await client.on("error", onLostConnection).connect();
  return client;
}

const MAX_PREPARED_STATEMENTS = 2000;
const preparedNames = new Map<string, string>();

/**
 * Returns the name under which to prepare a statement, or "" to leave it unprepared. Preparing pays because
 * planning a small statement costs more than running it. A statement with a list of values is not prepared,
 * because each length of the list is a different statement.
 */
function preparedName(sql: string): string {
  if (
    !preparedNames.has(sql) &&
    preparedNames.size < MAX_PREPARED_STATEMENTS &&
    !/ IN \(\$\d+,|\), ?\(\$/.test(sql)
  )
    preparedNames.set(sql, `s${preparedNames.size}`);
  return preparedNames.get(sql) ?? "";
}

export function createDb(pool: pg.Pool): Db {
  return new PrismaClient({
    adapter: new PrismaPg(pool, { statementNameGenerator: ({ sql }) => preparedName(sql) }),
    transactionOptions: { maxWait: 15_000, timeout: 30_000 },
  });
}

/**
 * Escapes the wildcards of LIKE, so that the text matches literally. Prisma's `contains` does not do this.
 */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/**
 * Runs statements in one transaction, and returns the rows of the last statement. All statements are sent
 * without waiting for replies, so that no lock stays held while this process is busy with other work.
 */
export async function pipelinedTransaction<Row extends pg.QueryResultRow>(
  pool: pg.Pool,
  ...statements: Prisma.Sql[]
): Promise<Row[]> {
  const client = await pool.connect();
  // If a statement fails, PostgreSQL treats the COMMIT as a rollback.
  const replies = [
    client.query("BEGIN"),
    ...statements.map(({ text, values }) => client.query<Row>({ text, values, name: preparedName(text) })),
    client.query("COMMIT"),
  ];
  await Promise.allSettled(replies).finally(() => client.release());
  return (await Promise.all(replies)).at(-2)?.rows ?? [];
}

class RolledBack extends Error {}

/** Runs work in a transaction and returns its result. A result of null rolls the transaction back. */
export async function commitUnlessNull<Result>(
  db: Db,
  work: (tx: Tx) => Promise<Result | null>,
): Promise<Result | null> {
  return db
    .$transaction(async (tx) => (await work(tx)) ?? Promise.reject<Result>(new RolledBack()))
    .catch((error: unknown) => (error instanceof RolledBack ? null : Promise.reject(error)));
}
