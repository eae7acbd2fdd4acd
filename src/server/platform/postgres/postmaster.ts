// Finds and stops the server through postmaster.pid, which a running or crashed server leaves in its data
// folder.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { waitFor } from "@/server/platform/wait-for";
import { clusterFolder } from "./cluster";

export interface Postmaster {
  pid: number;
  port: number;
}

const NO_SUCH_PID = 2 ** 31 - 1;

const pidFile = (dataDir: string): string => join(clusterFolder(dataDir), "data", "postmaster.pid");

function readIfPresent(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function isPostgres(pid: number): boolean {
  // Check the command line, because after a reboot the pid may belong to any program. A dead process has
  // none.
  if (existsSync("/proc/self"))
    return /^[^\0]*postgres(\0|\.exe)/.test(readIfPresent(`/proc/${pid}/cmdline`));
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Returns the pid and port of the server that is running on this data folder, if there is one. */
export function runningPostmaster(dataDir: string): Postmaster | undefined {
  const [pid = 0, , , port = 0] = readIfPresent(pidFile(dataDir)).split("\n").map(Number);
  return pid > 0 && isPostgres(pid) ? { pid, port } : undefined;
}

/**
 * Replaces the pid in a dead server's pid file, so that a new server can start. PostgreSQL assumes that any
 * process with the old pid, even a zombie, is a running server. The rest of the file is kept, because
 * PostgreSQL uses it to detect backends that outlived a crash.
 */
export function clearStalePid(dataDir: string): void {
  const path = pidFile(dataDir);
  const content = readIfPresent(path);
  if (content.includes("\n")) writeFileSync(path, content.replace(/^.*/, String(NO_SUCH_PID)));
  else rmSync(path, { force: true });
}

/**
 * Stops the server with a fast shutdown, in which open transactions roll back and committed ones are kept.
 */
export async function stopPostmaster({ pid }: Postmaster): Promise<void> {
  if (!isPostgres(pid)) return;
  process.kill(pid, "SIGINT");
  await waitFor(60_000, () => !isPostgres(pid));
}
