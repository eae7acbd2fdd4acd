import { Refusal } from "@/domain/errors";
import { openServices } from "@/server/api/services";
import { type Config, readConfig } from "@/server/platform/config";
import { closeConnections } from "@/server/platform/connections";
import type { Context, Services } from "@/server/platform/context";
import { connectOutsidePool } from "@/server/platform/db";
import { migrate } from "@/server/platform/migrate";
import { type Database, openEmbeddedDatabase } from "@/server/platform/postgres";

async function openExternalDatabase(url: string): Promise<Database> {
  try {
    await (await connectOutsidePool(url)).end();
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new Refusal("invalid", `DATABASE_URL cannot be used: ${message || code}.`);
  }
  return { url, isRunning: () => true, close: async () => {} };
}

/**
 * Opens the database, runs `use`, and closes the database. An "owner" always stops the embedded server
 * afterwards. A "visitor" stops it only if the visitor started it.
 */
export async function withDatabase<T>(
  config: Config,
  as: "owner" | "visitor",
  use: (database: Database) => Promise<T>,
): Promise<T> {
  const database = await (config.databaseUrl
    ? openExternalDatabase(config.databaseUrl)
    : openEmbeddedDatabase(config.dataDir, as));
  return use(database).finally(() => database.close());
}

/** Opens and migrates the database, and runs `use` with the services. */
export function withServices<T>(
  config: Config,
  as: "owner" | "visitor",
  use: (services: Services, database: Database) => Promise<T>,
): Promise<T> {
  return withDatabase(config, as, async (database) => {
    await migrate(database.url);
    const services = await openServices(config, database.url);
    return use(services, database).finally(() => closeConnections(services));
  });
}

/** Runs a one-off command with "Operator" as its actor. It works whether or not Tallyhouse is running. */
export function asOperator(act: (ctx: Context) => Promise<void>): Promise<void> {
  const actor = { source: "command line", name: "Operator", staffId: null } as const;
  return withServices(readConfig(), "visitor", (services) => act({ ...services, actor }));
}
