import type { Services } from "@/server/platform/context";

const PATH = "/api/billing/return/";

/**
 * Returns the URL to which Shopify sends the merchant after an approval. It holds Tallyhouse's id, so a
 * subscription can be recognised at Shopify even if the reply that created it was lost.
 */
export function returnUrlFor({ config }: Services, id: string): string {
  return `${config.url}${PATH}${id}`;
}

/** Whether a return URL was made for this id. */
export function isReturnUrlFor(returnUrl: string, id: string): boolean {
  return returnUrl.includes(`${PATH}${id}`);
}
