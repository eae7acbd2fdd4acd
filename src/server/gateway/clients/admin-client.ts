import { Refusal } from "@/domain/errors";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { askAppForToken, usableToken } from "@/server/accounts/connections";
import type { Services } from "@/server/platform/context";
import { requireSandboxInDemo } from "@/server/platform/sandbox-url";
import { type Admin, createAdmin } from "@/shopify/admin/client";
import { ShopifyFault } from "@/shopify/errors";

/**
 * Returns a client for one merchant's Admin API. The app is asked for an access token if none is stored, if
 * the stored token is expiring, or if Shopify refuses it.
 */
export async function adminFor(services: Services, merchantId: string): Promise<Admin> {
  const {
    db,

    shopify,
  } = services;
  const { install, ...merchant } = await db.merchant.findUniqueOrThrow({
    where: { id: merchantId },
    include: { install: true },
  });
  if (isBilledDirectly(merchant)) throw new Refusal("conflict", NOT_AT_SHOPIFY);
  if (install?.state === "uninstalled")
    throw new ShopifyFault("uninstalled", "The app is not installed on this shop.");
  const sandboxUrl = requireSandboxInDemo(services);

  const stored = install && usableToken(services, install);
  let accessToken = stored ?? (await askAppForToken(services, merchant));
  const admin = () =>
    createAdmin({ shop: merchant.domain, accessToken, sandboxUrl, timeoutMs: shopify.timeoutMs });
  return {
    async request(document, variables) {
      try {
        return await admin().request(document, variables);
      } catch (error) {
        // The app may have a newer token than the stored one. A call that got a 401 had no effect, so one
        // retry is safe.
        if (!(error instanceof ShopifyFault) || error.state !== "unauthorized" || accessToken !== stored)
          throw error;
        accessToken = await askAppForToken(services, merchant).catch(() => Promise.reject(error));
        return admin().request(document, variables);
      }
    },
  };
}
