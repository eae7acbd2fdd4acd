import { once } from "node:events";
import { createServer } from "node:http";
import { Command } from "commander";
import { HOUR_MS } from "@/domain/time";
import { requestListener } from "@/server/api/serve-request";
import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { packagePath } from "@/server/platform/package-files";
import { portRefusal } from "./check-port";
import type { Checkout } from "./checkout";
import { stopSignal } from "./stop-signal";
import { withServices } from "./with-services";

/** How long open requests may run after a stop signal. This is long enough for Shopify to answer a call. */
const DRAIN_MS = 20_000;

async function serve(services: Services, databaseUrl: string, stopped: Promise<unknown>): Promise<void> {
  const { config } = services;
  Object.assign(process.env, {
    NODE_ENV: "production",
    NEXT_TELEMETRY_DISABLED: "1",
    NEXTAUTH_URL: config.url,
    DATABASE_URL: databaseUrl,
  });
  const { default: next } = await import("next");
  const app = next({
    dev: false,
    dir: packagePath(),
    hostname: new URL(config.url).hostname,
    port: config.port,
  });
  await app.prepare();

  // Tallyhouse runs its own HTTP server instead of Next's, so that the caller's address can be trusted and a
  // large upload has time to arrive.
  const server = createServer(
    { requestTimeout: HOUR_MS },
    requestListener(services, app.getRequestHandler()),
  );
  await once(server.listen(config.port, config.host), "listening").catch((error) =>
    Promise.reject(portRefusal(config, error)),
  );
  if (process.send) process.send("ready");
  else console.log(`The dashboard is at ${config.url}`);

  await stopped;
  setInterval(() => server.closeIdleConnections(), 100);
  setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await once(server.close(), "close");
}

export function webCommand(checkout: Checkout): Command {
  return new Command("web").description("run only the web server").action(async () => {
    const config = readConfig();
    await checkout.buildDashboard?.();
    const { stopped } = stopSignal();
    await withServices(config, "visitor", (services, { url }) => serve(services, url, stopped));
  });
}
