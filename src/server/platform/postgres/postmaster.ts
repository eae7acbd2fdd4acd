// What a running or crashed server has left in its data folder.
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
  // After a reboot the number may belong to any program, and a dead process has no command line.
  if (existsSync("/proc/self"))
    return /^[^\0]*postgres(\0|\.exe)/.test(readIfPresent(`/proc/${pid}/cmdline`));
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The server that is running on this folder, if one is. */
export function runningPostmaster(dataDir: string): Postmaster | undefined {
  const [pid = 0, , , port = 0] = readIfPresent(pidFile(dataDir)).split("\n").map(Number);
  return pid > 0 && isPostgres(pid) ? { pid, port } : undefined;
}

/**
 * PostgreSQL takes any process with the old number, even a dead one that nobody has reaped, for a running server.
 * Blanking the number leaves it the rest of the file, by which it still notices backends that outlived a crash.
 */
export function forgetDeadPostmaster(dataDir: string): void {
  const path = pidFile(dataDir);
  const content = readIfPresent(path);
  if (content.includes("\n")) writeFileSync(path, content.replace(/^.*/, String(NO_SUCH_PID)));
  else rmSync(path, { force: true });
}

/** A fast shutdown: open transactions roll back, and committed ones are kept. */
export async function stopPostmaster({ pid }: Postmaster): Promise<void> {
  if (!isPostgres(pid)) return;
  process.kill(pid, "SIGINT");
  await waitFor(60_000, () => !isPostgres(pid));
}
