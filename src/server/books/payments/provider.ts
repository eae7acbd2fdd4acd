import type { Config } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";

/** In the demo, the sandbox is the payment provider too. */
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
