import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { Prisma, PrismaClient } from "./generated/client";
import { log } from "./log";

export type Db = PrismaClient;
export type Tx = Prisma.TransactionClient;

const CONNECT_TIMEOUT_MS = 10_000;

/** For a transaction that writes a whole file's orders. */
export const LONG_TRANSACTION = { timeout: 6 * 60 * 60 * 1000 };

// Without a listener, a connection that PostgreSQL closes would end the process.
const onLostConnection = (err: Error): void => log.debug({ err }, "A database connection was lost");

/** Without `isDurable`, a commit does not wait for the disk. */
export function createPool(connectionString: string, isDurable = true): pg.Pool {
  const pool = new pg.Pool({
    connectionString,
    max: 12,
    pipeline: true,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    // Prisma's adapter sends and reads times without a zone, so the session's must be UTC.
    options: `-c timezone=UTC -c jit=off${isDurable ? "" : " -c synchronous_commit=off"}`,
  });
  return pool.on("error", onLostConnection).on("connect", (client) => client.on("error", onLostConnection));
}

/** A connection of its own, for a lock that lasts as long as it does. */
export async function connect(connectionString: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  await client.on("error", onLostConnection).connect();
  return client;
}

const MOST_PREPARED = 2000;
const preparedNames = new Map<string, string>();

/** Planning a small statement costs more than running it. A list of values makes endless variants, which stay unnamed. */
function preparedName(sql: string): string {
  if (!preparedNames.has(sql) && preparedNames.size < MOST_PREPARED && !/ IN \(\$\d+,|\), ?\(\$/.test(sql))
    preparedNames.set(sql, `s${preparedNames.size}`);
  return preparedNames.get(sql) ?? "";
}

export function createDb(pool: pg.Pool): Db {
  return new PrismaClient({
    adapter: new PrismaPg(pool, { statementNameGenerator: ({ sql }) => preparedName(sql) }),
    transactionOptions: { maxWait: 15_000, timeout: 30_000 },
  });
}

/** Waits for a named lock, which the end of the transaction releases. */
export async function lock(tx: Tx, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/** Makes text match itself in LIKE, which Prisma's `contains` does not do. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_name, each: unknown) => (typeof each === "bigint" ? each.toString() : each));

/** A replacer function would take JSON.stringify off its fast path. What is left out is read as NULL. */
function plainRow(row: object): object {
  const plain: Record<string, unknown> = {};
  for (const name in row) {
    const value: unknown = row[name as keyof object];
    if (value !== null)
      plain[name] =
        typeof value === "bigint" ? String(value) : value instanceof Date ? value.toISOString() : value;
  }
  return plain;
}

/** One statement for any number of rows, all with the first row's columns. Given `key`, it replaces rows that exist. */
export async function insertRows<Row extends object>(
  tx: Tx,
  model: Prisma.ModelName,
  rows: readonly Row[],
  key?: readonly (keyof Row & string)[],
): Promise<void> {
  if (!rows[0]) return;
  const list = (names: readonly string[], prefix = "") =>
    Prisma.raw(names.map((name) => `${prefix}"${name}"`).join(", "));
  const names = Object.keys(rows[0]);
  const replace = key
    ? Prisma.sql`ON CONFLICT (${list(key)}) DO UPDATE SET (${list(names)}) = ROW(${list(names, "excluded.")})`
    : Prisma.empty;
  await tx.$executeRaw`
    INSERT INTO ${list([model])} (${list(names)})
    SELECT ${list(names)} FROM json_populate_recordset(NULL::${list([model])}, ${JSON.stringify(rows.map(plainRow))}::json) ${replace}`;
}

/** A transaction that is sent whole, so that its locks are not held while this process is busy. Gives the last statement's rows. */
export async function pipelinedTransaction<Row extends pg.QueryResultRow>(
  pool: pg.Pool,
  ...statements: Prisma.Sql[]
): Promise<Row[]> {
  const client = await pool.connect();
  // After a failure, COMMIT rolls back.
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

/** For work that spans many transactions. False, at once, if another connection holds the lock. */
export async function whileLocked(pool: pg.Pool, name: string, work: () => Promise<void>): Promise<boolean> {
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

/** Types a value for a JSON column. Prisma does not accept an interface there. */
export const asJson = (value: object) => value as Prisma.InputJsonValue;
