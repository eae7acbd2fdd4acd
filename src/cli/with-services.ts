import { Refusal } from "@/domain/errors";
import { openServices } from "@/server/api/services";
import { type Config, readConfig } from "@/server/platform/config";
import type { Context, Services } from "@/server/platform/context";
import { connect } from "@/server/platform/db";
import { closeServices } from "@/server/platform/installation";
import { migrate } from "@/server/platform/migrate";
import { type Database, openEmbeddedDatabase } from "@/server/platform/postgres";

async function openExternalDatabase(url: string): Promise<Database> {
  try {
    await (await connect(url)).end();
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new Refusal("invalid", `DATABASE_URL cannot be used: ${message || code}.`);
  }
  return { url, isRunning: () => true, close: async () => {} };
}

/** Opens the database for the length of `use`, and stops an embedded server last of all. */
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

export function withServices<T>(
  config: Config,
  as: "owner" | "visitor",
  use: (services: Services, database: Database) => Promise<T>,
): Promise<T> {
  return withDatabase(config, as, async (database) => {
    await migrate(database.url);
    const services = await openServices(config, database.url);
    return use(services, database).finally(() => closeServices(services));
  });
}

/** For a command that acts once, beside a running Tallyhouse or without one. */
export function asOperator(act: (ctx: Context) => Promise<void>): Promise<void> {
  const actor = { source: "command line", name: "Operator", staffId: null } as const;
  return withServices(readConfig(), "visitor", (services) => act({ ...services, actor }));
}
