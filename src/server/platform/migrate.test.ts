import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { newDatabase, query } from "@/testing/database";
import { readSchema } from "../../../scripts/read-schema.mjs";
import { schemaDiff } from "../../../scripts/schema-diff.mjs";
import { sha256 } from "./keys";
import { migrate } from "./migrate";

const FOLDER = "prisma/migrations";
const NAMES = readdirSync(FOLDER).filter((name) => /^\d/.test(name));

function migrationsWith(name, sql) {
  const folder = mkdtempSync(join(tmpdir(), "tallyhouse-migrations-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(FOLDER, folder, { recursive: true });
  mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, name, "migration.sql"), sql);
  return folder;
}

test("the migrations make the columns, keys, indexes and enums that the Prisma schema describes", async () => {
  const described = await newDatabase("template0");
  await query(described, `CREATE EXTENSION pg_trgm; ${await schemaDiff(null, readSchema())}`);
  const structure = `
    SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default) AS part
      FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' AND tablename <> '_prisma_migrations' AND indexdef NOT LIKE '%(lower(%'
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f' AND connamespace = 'public'::regnamespace
    UNION ALL SELECT enumtypid::regtype || ' ' || enumlabel FROM pg_enum ORDER BY 1`;
  const expected = await query(described, structure);
  expect(expected.length).toBeGreaterThan(100);
  expect(await query(await newDatabase(), structure)).toEqual(expected);
});

test("three processes that start at once apply each migration once, as Prisma records it", async () => {
  const url = await newDatabase("template0");
  await Promise.all([migrate(url), migrate(url), migrate(url)]);
  expect(
    await query(
      url,
      "SELECT migration_name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
    ),
  ).toEqual(
    NAMES.map((name) => ({
      migration_name: name,
      checksum: sha256(readFileSync(join(FOLDER, name, "migration.sql"), "utf8")),
    })),
  );
});

test("a migration that fails leaves nothing of itself", async () => {
  const url = await newDatabase();
  await expect(
    migrate(url, migrationsWith("9_broken", "CREATE TABLE half (); SELECT 1 / 0;")),
  ).rejects.toThrow("division by zero");
  expect(await query(url, "SELECT to_regclass('half') AS half")).toEqual([{ half: null }]);
});

test("an edited migration, and a database from a newer version, are refused", async () => {
  const url = await newDatabase();
  await expect(migrate(url, migrationsWith(NAMES[0], "SELECT 1"))).rejects.toThrow(
    "has changed since it was applied",
  );
  await migrate(url, migrationsWith("9_newer", "SELECT 1"));
  await expect(migrate(url)).rejects.toThrow("upgraded by a newer Tallyhouse");
});
