import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { PORTS } from "./ports";
import { openServices } from "./services";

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
  // The process holds several bundles of this code. Each uses its own ports, whose error classes it recognises.
  return { ...services, ports: PORTS };
}
