import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { query } from "@/testing/scratch-server";
import { openEmbeddedDatabase } from "./embedded";
import { installedPostgresFolder } from "./installed-binaries";
import { serverUser } from "./server-user";

const user = serverUser(join(tmpdir(), "no-such-cluster"));
const realInstallation = installedPostgresFolder(user);

afterEach(() => vi.unstubAllEnvs());

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tallyhouse test-"));
  chmodSync(folder, 0o755);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Puts first on PATH an installation whose programs only say what they are. */
function pretendInstalled({ version = "18.1", programs = ["initdb", "postgres"], extension = "pg_trgm" }) {
  const folder = scratchFolder();
  const script = (name, body) =>
    writeFileSync(join(folder, "bin", name), `#!/bin/sh\n${body}`, { mode: 0o755 });
  for (const part of ["bin", "share/extension"]) mkdirSync(join(folder, part), { recursive: true });
  writeFileSync(join(folder, `share/extension/${extension}.control`), "");
  script("pg_config", `echo '${folder}/bin'; echo '${folder}/share'`);
  for (const name of programs) script(name, `echo '${name} (PostgreSQL) ${version}'`);
  vi.stubEnv("PATH", join(folder, "bin") + delimiter + process.env.PATH);
  return folder;
}

test("an installed PostgreSQL 18 is found", () => {
  const folder = pretendInstalled({ version: "18.1 (Debian 18.1-1)" });
  expect(installedPostgresFolder(user)).toBe(folder);
});

test.each([
  ["an older version", { version: "15.18" }],
  ["a newer version", { version: "19.0" }],
  ["a beta", { version: "18beta1" }],
  ["a client without the server", { programs: [] }],
  ["a server without pg_trgm", { extension: "plpgsql" }],
])("%s is passed over", (_, installation) => {
  pretendInstalled(installation);
  expect(installedPostgresFolder(user)).toBeUndefined();
});

test("a machine without PostgreSQL has none to use", () => {
  vi.stubEnv("PATH", scratchFolder());
  expect(installedPostgresFolder(user)).toBeUndefined();
});

test.runIf(user)("as root, a server that its lent user cannot run is passed over", () => {
  chmodSync(join(pretendInstalled({}), "bin/postgres"), 0o700);
  expect(installedPostgresFolder(user)).toBeUndefined();
});

test.runIf(realInstallation)("data stays whole when PostgreSQL is installed, and removed again", async () => {
  const dataDir = scratchFolder();
  async function addAndSearch(build, name) {
    vi.unstubAllEnvs();
    if (build === "packaged") pretendInstalled({ programs: [] });
    const { url, close } = await openEmbeddedDatabase(dataDir, "owner");
    try {
      await query(
        url,
        `CREATE EXTENSION IF NOT EXISTS pg_trgm;
         CREATE TABLE IF NOT EXISTS shops (name text);
         CREATE INDEX IF NOT EXISTS by_name ON shops USING gin (name gin_trgm_ops);
         ALTER ROLE CURRENT_USER SET enable_seqscan = off;
         INSERT INTO shops VALUES ('${name}')`,
      );
      const [{ setting }] = await query(url, "SELECT setting FROM pg_config WHERE name = 'BINDIR'");
      const found = await query(url, "SELECT name FROM shops WHERE name ILIKE '%éclair%' ORDER BY name");
      return [
        setting.startsWith(realInstallation) ? "installed" : "packaged",
        ...found.map((row) => row.name),
      ];
    } finally {
      await close();
    }
  }

  expect(await addAndSearch("packaged", "Éclair 1")).toEqual(["packaged", "Éclair 1"]);
  expect(await addAndSearch("installed", "Éclair 2")).toEqual(["installed", "Éclair 1", "Éclair 2"]);
  expect(await addAndSearch("packaged", "Éclair 3")).toEqual([
    "packaged",
    "Éclair 1",
    "Éclair 2",
    "Éclair 3",
  ]);
});
