import { ShopifyFault } from "@/shopify/errors";
import type { Services } from "./context";

/** Where calls to Shopify go instead. In the demo it is the sandbox or nothing. */
export function requireSandboxInDemo({ config: { mode, sandboxUrl } }: Services): string | undefined {
  if (mode === "demo" && !sandboxUrl)
    throw new ShopifyFault("unavailable", "The sandbox runs only under `tallyhouse start`.");
  return sandboxUrl;
}
