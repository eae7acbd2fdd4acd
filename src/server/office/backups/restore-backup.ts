import { createReadStream } from "node:fs";
import { pipeline as pipe } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { Refusal } from "@/domain/errors";
import { migrateForRestore } from "@/server/platform/migrate";
import {
  BACKUP_FORMAT_VERSION,
  copyTarget,
  END_OF_TABLE,
  type Manifest,
  manifestSchema,
} from "./backup-file";

const LONGEST_LINE = 256 * 2 ** 20;
const damagedBackup = (path: string): Refusal =>
  new Refusal("invalid", `${path} is not a whole backup of Tallyhouse. Nothing was restored.`);

/** Yields the lines of a backup file. As in COPY's format, only a line feed ends a line. */
async function* linesOf(path: string): AsyncGenerator<string> {
  let rest = "";
  try {
    for await (const chunk of pipe(
      createReadStream(path),
      createGunzip({ chunkSize: 2 ** 20 }),
      () => {},
    ).setEncoding("utf8")) {
      const [first = "", ...others] = (chunk as string).split("\n");
      rest += first;
      for (const line of others) {
        yield `${rest}\n`;
        rest = line;
      }
      if (rest.length > LONGEST_LINE) throw damagedBackup(path);
    }
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall ? new Refusal("invalid", `${path} cannot be read (${code}).`) : damagedBackup(path);
  }
}

async function* rowsOfTable(lines: AsyncGenerator<string>, path: string): AsyncGenerator<string> {
  let rows = "";
  for (let line = await lines.next(); line.value !== END_OF_TABLE; line = await lines.next()) {
    if (line.done) throw damagedBackup(path);
    rows += line.value;
    if (rows.length < 2 ** 16) continue;
    yield rows;
    rows = "";
  }
  yield rows;
}

async function readManifest(lines: AsyncGenerator<string>, path: string): Promise<Manifest> {
  const { value = "" } = await lines.next();
  if (Number(/^\{"format":(\d+)/.exec(value)?.[1]) > BACKUP_FORMAT_VERSION)
    throw new Refusal("conflict", "The backup is from a newer Tallyhouse. Run that version.");
  try {
    return manifestSchema.parse(JSON.parse(value));
  } catch {
    throw damagedBackup(path);
  }
}

/**
 * Loads every table from the backup. Triggers are disabled meanwhile, because their effects are already in
 * the backup. Foreign keys are dropped, and are checked again once every table is loaded.
 */
async function loadTables(
  client: pg.Client,
  { tables }: Manifest,
  lines: AsyncGenerator<string>,
  path: string,
): Promise<void> {
  const { rows: keys } = await client.query<{ drop: string; add: string }>(`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
      format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
    FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema::regnamespace`);
  await client.query(keys.map(({ drop }) => drop).join(";"));
  for (const table of tables) {
    const name = pg.escapeIdentifier(table.name);
    await client.query(`ALTER TABLE ${name} DISABLE TRIGGER USER; DELETE FROM ${name}`);
    await pipeline(rowsOfTable(lines, path), client.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`)));
    await client.query(`ALTER TABLE ${name} ENABLE TRIGGER USER; ANALYZE ${name}`);
  }
  // Read to the end of the file, where gzip's checksum is verified.
  if (!(await lines.next()).done) throw damagedBackup(path);
  await client.query(keys.map(({ add }) => add).join(";"));
}

/**
 * Restores a backup into an empty database and migrates it to the current schema, in one transaction.
 * `adjust` runs last in that transaction.
 */
export async function restoreBackup(
  databaseUrl: string,
  path: string,
  adjust?: (client: pg.Client) => Promise<void>,
): Promise<Manifest> {
  const lines = linesOf(path);
  const manifest = await readManifest(lines, path);
  await migrateForRestore(databaseUrl, manifest.migrations, async (client, migrateRest) => {
    await loadTables(client, manifest, lines, path);
    for (const { name, value } of manifest.sequences)
      await client.query("SELECT setval(quote_ident($1), $2)", [name, value]);
    for (const { task, payload } of manifest.jobs)
      await client.query("SELECT graphile_worker.add_job($1, $2::json)", [task, JSON.stringify(payload)]);
    await migrateRest();
    await adjust?.(client);
  }).finally(() => lines.return(undefined));
  return manifest;
}
