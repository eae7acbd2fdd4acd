// Opens the services that every action is given, with the ports attached.

import { postHistory } from "@/server/books/ledger";
import { type Clock, DemoClock, systemClock } from "@/server/platform/clock";
import type { Config } from "@/server/platform/config";
import { type Connections, closeConnections, openConnections } from "@/server/platform/connections";
import type { Services } from "@/server/platform/context";
import { openInstallation } from "@/server/platform/installation";
import { shopifyAccess } from "@/server/platform/shopify-access";
import { PORTS } from "./ports";

/** Builds the services on database connections that are already open. */
export async function createServices(
  { db, pool }: Connections,
  config: Config,
  givenClock?: Clock,
): Promise<Services> {
  const keys = await openInstallation(db, config);
  const clock = givenClock ?? (config.mode === "demo" ? new DemoClock(db) : systemClock);
  await clock.refresh?.();
  await postHistory({ db, clock });
  return { config, clock, db, pool, keys, shopify: shopifyAccess(config, keys), ports: PORTS };
}

/** Connects to a database that has been migrated, and builds the services on it. */
export function openServices(config: Config, databaseUrl: string, clock?: Clock): Promise<Services> {
  const connections = openConnections(databaseUrl);
  return createServices(connections, config, clock).catch(async (error: unknown) => {
    await closeConnections(connections);
    throw error;
  });
}
