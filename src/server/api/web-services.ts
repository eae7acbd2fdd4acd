import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { openServices } from "@/server/platform/installation";

// Next loads a module once for pages and once for routes. The process still has one pool.
const shared = globalThis as { tallyhouseServices?: Promise<Services> };

function sharedServices(): Promise<Services> {
  if (shared.tallyhouseServices) return shared.tallyhouseServices;
  const config = readConfig();
  if (!config.databaseUrl)
    throw new Error("The web server has no database. Start it with `tallyhouse start`.");
  shared.tallyhouseServices = openServices(config, config.databaseUrl).catch((error: unknown) => {
    shared.tallyhouseServices = undefined;
    throw error;
  });
  return shared.tallyhouseServices;
}

export async function webServices(): Promise<Services> {
  const services = await sharedServices();
  await services.clock.refresh?.();
  return services;
}
