// Connects the sandbox to a Tallyhouse installation.

import { join } from "node:path";
import { type Sandbox, startSandbox } from "@/sandbox/server";
import type { Courier } from "@/sandbox/webhooks";
import { receivePaymentEvent } from "@/server/books/payments";
import { receiveWebhook } from "@/server/gateway/webhook-inbox";
import type { Services } from "@/server/platform/context";
import { shopifyAccess } from "@/server/platform/shopify-access";

export const sandboxFolder = ({ config }: Services): string => join(config.dataDir, "sandbox");

/** Returns a courier that delivers webhooks as Shopify does: over HTTP, with five seconds to answer. */
export function httpCourier({ config: { host, port } }: Services): Courier {
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${port}/api/webhooks`;
  return async (headers, body, door) =>
    (await fetch(`${url}/${door}`, { method: "POST", headers, body, signal: AbortSignal.timeout(5000) })).ok;
}

/** Returns a courier that calls the webhook handlers directly, for when no web server is running. */
export function directCourier(services: Services): Courier {
  return (headers, body, door) =>
    (door === "payments" ? receivePaymentEvent : receiveWebhook)(
      services,
      new Headers(headers),
      Buffer.from(body),
    ).then(() => true);
}

/**
 * Starts a sandbox on the installation's clock, and returns services that call the sandbox instead of
 * Shopify.
 */
export async function openSandbox(
  services: Services,
  courier: Courier,
  partnerWindowMs = 1000,
): Promise<{ sandbox: Sandbox; services: Services }> {
  const { clock, keys, shopify } = services;
  const now = async () => {
    await clock.refresh?.();
    return clock.now();
  };
  if (!shopify.partner) throw new Error("The sandbox runs only in the demo");
  const partner = { ...shopify.partner, windowMs: partnerWindowMs };
  const sandbox = await startSandbox({ ...shopify, partner, folder: sandboxFolder(services), now, courier });
  const config = { ...services.config, sandboxUrl: sandbox.url };
  return { sandbox, services: { ...services, config, shopify: { ...shopifyAccess(config, keys), partner } } };
}
