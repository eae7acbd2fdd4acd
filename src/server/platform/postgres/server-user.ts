import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { Refusal } from "@/domain/errors";

export interface ServerUser {
  uid: number;
  gid: number;
}

/**
 * Returns the user to run PostgreSQL as when this process is root, because PostgreSQL refuses to run as root.
 * Returns undefined if this process is not root.
 */
export function serverUser(clusterFolder: string): ServerUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = statSync(clusterFolder, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  for (const name of ["postgres", "nobody"]) {
    const id = (flag: string) =>
      Number.parseInt(spawnSync("id", [flag, name], { encoding: "utf8" }).stdout, 10);
    if (id("-u") > 0) return { uid: id("-u"), gid: id("-g") };
  }
  throw new Refusal(
    "invalid",
    "PostgreSQL cannot run as root, and there is no user postgres or nobody. Add one, or set DATABASE_URL.",
  );
}

/** Whether every user has permission to enter this folder and all the folders above it. */
export function isWorldAccessible(path: string): boolean {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  return (mode & 0o001) !== 0 && (dirname(path) === path || isWorldAccessible(dirname(path)));
}
