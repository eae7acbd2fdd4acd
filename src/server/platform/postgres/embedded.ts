import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type pg from "pg";
import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { connectOutsidePool } from "@/server/platform/db";
import { freePort } from "@/server/platform/free-port";
import { randomToken } from "@/server/platform/keys";
import { readPrivateJson, writePrivateJson } from "@/server/platform/private-json";
import { waitFor } from "@/server/platform/wait-for";
import { findPostgresBinaries } from "./binaries";
import { Cluster, clusterFolder, SUPERUSER } from "./cluster";
import { clearStalePid, type Postmaster, runningPostmaster, stopPostmaster } from "./postmaster";
import { serverUser } from "./server-user";

export interface Database {
  url: string;
  isRunning(): boolean;
  close(): Promise<void>;
}

const stateSchema = z.object({ password: z.string(), copiedBinaries: z.string().optional() });
type State = z.infer<typeof stateSchema>;

const RECOVERY_LIMIT_MS = 10 * 60 * 1000;
const OWNER_LOCK_WAIT_MS = 3000;
const OWNER_LOCK =
  "SELECT pg_try_advisory_lock(hashtextextended('owner of the embedded server', 0)) AS owned";

const statePath = (dataDir: string): string => join(dataDir, "postgres.json");

function removeCopiedBinaries({ copiedBinaries }: State): void {
  if (copiedBinaries) rmSync(copiedBinaries, { recursive: true, force: true });
}

async function loadState(dataDir: string): Promise<State> {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const stored = await readPrivateJson(statePath(dataDir), stateSchema);
    if (stored) return stored;
    if (existsSync(join(clusterFolder(dataDir), "data"))) {
      throw new Refusal(
        "invalid",
        `${statePath(dataDir)} is missing. It holds the embedded database's password.`,
      );
    }
    const state = { password: randomToken() };
    await writePrivateJson(statePath(dataDir), state);
    return state;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal("invalid", `TALLYHOUSE_DATA_DIR cannot be used: ${(error as Error).message}.`);
  }
}

async function launch(dataDir: string, state: State): Promise<Postmaster> {
  const user = serverUser(clusterFolder(dataDir));
  const binaries = findPostgresBinaries(user);
  removeCopiedBinaries(state);
  state.copiedBinaries = binaries.isCopy ? binaries.folder : undefined;
  await writePrivateJson(statePath(dataDir), state);

  const cluster = new Cluster(dataDir, binaries, user);
  await cluster.initialize(state.password);
  // Retry for a while: the backends of a killed server take a moment to exit, and block a new server until
  // then.
  const started = await waitFor(5000, async () => {
    if (runningPostmaster(dataDir)) return runningPostmaster(dataDir);
    clearStalePid(dataDir);
    const port = await freePort();
    const server = cluster.start(port);
    server.unref();
    await waitFor(
      RECOVERY_LIMIT_MS,
      async () => server.exitCode !== null || server.signalCode || (await acceptsConnections(state, port)),
    );
    return runningPostmaster(dataDir);
  });
  if (!started) throw cluster.failure();
  return started;
}

const urlOf = ({ password }: State, port: number): string =>
  `postgresql://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres`;

async function tryConnect(state: State, port: number): Promise<pg.Client | undefined> {
  return connectOutsidePool(urlOf(state, port)).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "28P01")
      throw new Refusal("invalid", "The embedded database refuses the password in postgres.json.");
    return undefined;
  });
}

async function acceptsConnections(state: State, port: number): Promise<boolean> {
  const client = await tryConnect(state, port);
  await client?.end();
  return client !== undefined;
}

async function takeOwnerLock(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ owned: boolean }>(OWNER_LOCK);
  return rows[0]?.owned === true;
}

/**
 * Starts the embedded server, or connects to it if it is already running.
 *
 * An "owner" holds a lock and stops the server on closing, so a server that outlived a killed Tallyhouse is
 * taken over by the next owner. A "visitor" stops the server only if it started that server.
 */
export async function openEmbeddedDatabase(dataDir: string, as: "owner" | "visitor"): Promise<Database> {
  const state = await loadState(dataDir);
  let launched = false;
  const reached = await waitFor(RECOVERY_LIMIT_MS, async () => {
    const running = runningPostmaster(dataDir);
    const postmaster = running ?? (await launch(dataDir, state));
    launched ||= !running;
    const client = await tryConnect(state, postmaster.port);
    return client && { postmaster, client };
  });
  if (!reached) throw new Refusal("conflict", `The embedded database in ${dataDir} does not answer.`);

  const { postmaster, client } = reached;
  // A previous owner that is shutting down needs a moment to release the lock. If that owner stops the server
  // meanwhile, the query fails and this function starts over.
  const owned =
    (as === "owner" || launched) &&
    (await waitFor(OWNER_LOCK_WAIT_MS, () => takeOwnerLock(client)).catch(() => null));
  if (owned === null) return openEmbeddedDatabase(dataDir, as);
  if (as === "owner" && !owned) {
    await client.end();
    throw new Refusal(
      "conflict",
      `Another Tallyhouse is running on ${dataDir}. Stop it, or set TALLYHOUSE_DATA_DIR.`,
    );
  }
  return {
    url: urlOf(state, postmaster.port),
    isRunning: () => runningPostmaster(dataDir) !== undefined,
    async close() {
      if (owned) {
        await stopPostmaster(postmaster);
        removeCopiedBinaries(state);
      }
      await client.end();
    },
  };
}
