import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { PORTS } from "./ports";
import { openServices } from "./services";

// Next loads this module once for pages and once for routes. The services are kept on `globalThis`, so that
// the process has only one connection pool.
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

/** Returns the services for code that runs inside Next. */
export async function webServices(): Promise<Services> {
  const services = await sharedServices();
  await services.clock.refresh?.();
  // The process holds several bundles of this code, each with its own error classes. A bundle must use its
  // own ports, or it would not recognise the errors that they throw.
  return { ...services, ports: PORTS };
}
