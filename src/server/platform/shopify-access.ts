import type { Config } from "./config";
import type { ShopifyAccess } from "./context";
import { deriveKey, type Keys } from "./keys";

/**
 * Returns the credentials for calls to Shopify. In the demo the sandbox plays both Shopify and the app, with
 * secrets that are derived from the installation's keys.
 */
export function shopifyAccess({ shopify, sandboxUrl }: Config, keys: Keys): ShopifyAccess {
  const demoSecret = (purpose: string) => deriveKey(keys.demo, purpose).toString("hex");
  const demo = {
    clientId: "demo-app",
    clientSecret: demoSecret("client"),
    signingSecret: demoSecret("signing"),
    tokenUrl: sandboxUrl && `${sandboxUrl}/app/token`,
    partner: { organizationId: "1000001", appId: "2000002", token: demoSecret("partner") },
  };
  const { partner, ...access } = shopify ?? demo;
  return { ...access, timeoutMs: 15_000, partner: partner && { ...partner, windowMs: 1000 } };
}
