import { Refusal } from "@/domain/errors";
import { ShopifyFault } from "@/shopify/errors";

/**
 * Rethrows a failed call to Shopify as a refusal, for an action that must not go ahead on outdated data.
 * Other errors are rethrown unchanged.
 */
export function refuseOnFault(error: unknown): never {
  throw error instanceof ShopifyFault
    ? new Refusal("shopify_unavailable", `${error.message} Nothing was changed.`)
    : error;
}
