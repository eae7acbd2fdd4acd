import type { Services } from "@/server/platform/context";

const PATH = "/api/billing/return/";

/** It holds our id, so a subscription can be recognised at Shopify even if the reply that named it was lost. */
export function returnUrlFor({ config }: Services, id: string): string {
  return `${config.url}${PATH}${id}`;
}

export function returnsTo(returnUrl: string, id: string): boolean {
  return returnUrl.includes(`${PATH}${id}`);
}
