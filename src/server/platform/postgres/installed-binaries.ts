import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ServerUser } from "./server-user";

/** Matches the required major version. A data folder opens only under the major version that created it. */
const SAME_MAJOR_VERSION = /\(PostgreSQL\) 18\.\d/;

function outputOf(program: string, args: string[], user: ServerUser | undefined): string {
  const { status, stdout } = spawnSync(program, args, { ...user, encoding: "utf8", timeout: 10_000 });
  return status === 0 ? stdout : "";
}

/**
 * Returns the folder of the PostgreSQL that `pg_config` names. Returns undefined unless it has the right
 * major version and the pg_trgm extension, and the server's user can run it.
 */
export function installedPostgresFolder(user: ServerUser | undefined): string | undefined {
  const [bin, share] = outputOf("pg_config", ["--bindir", "--sharedir"], user).split(/\r?\n/);
  if (!bin || !share || !existsSync(join(share, "extension", "pg_trgm.control"))) return undefined;
  const folder = dirname(bin);
  const isUsable = ["initdb", "postgres"].every((program) =>
    SAME_MAJOR_VERSION.test(outputOf(join(folder, "bin", program), ["--version"], user)),
  );
  return isUsable ? folder : undefined;
}
