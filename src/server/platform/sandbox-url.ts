import { ShopifyFault } from "@/shopify/errors";
import type { Services } from "./context";

/**
 * Returns the sandbox's URL in the demo, and undefined in live mode. Throws if the demo has no sandbox, so
 * that the demo can never call the real Shopify.
 */
export function requireSandboxInDemo({ config: { mode, sandboxUrl } }: Services): string | undefined {
  if (mode === "demo" && !sandboxUrl)
    throw new ShopifyFault("unavailable", "The sandbox runs only under `tallyhouse start`.");
  return sandboxUrl;
}
