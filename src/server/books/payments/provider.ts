import type { Config } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";

/**
 * Returns the payment provider's settings, if there is a provider. In the demo, the sandbox is the default.
 */
export function paymentProvider({
  config: { payments, mode, sandboxUrl },
  shopify,
}: Services): Config["payments"] {
  return (
    payments ??
    (mode === "demo"
      ? { secret: shopify.clientSecret, url: sandboxUrl && `${sandboxUrl}/provider/events` }
      : undefined)
  );
}
