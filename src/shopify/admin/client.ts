import { setTimeout } from "node:timers/promises";
import { createAdminApiClient } from "@shopify/admin-api-client";
import { z } from "zod";
import {
  faultFromGraphqlErrors,
  faultFromHttpStatus,
  faultFromNetworkError,
  ShopifyFault,
} from "@/shopify/errors";
import type { GraphqlClient, GraphqlDocument } from "@/shopify/graphql";
import { createRetryingClient, parseReplyOrFault, replySchema } from "@/shopify/graphql";
import { isShopDomain, shopOrigin } from "@/shopify/urls";
import { CostBuckets, costSchema } from "./cost-bucket";

export const ADMIN_API_VERSION = "2026-10";

const LONGEST_WAIT_MS = 5000;
const buckets = new CostBuckets();

export type Admin = GraphqlClient;

export interface AdminOptions {
  shop: string;
  accessToken: string;
  /** The URL of the sandbox that replaces Shopify in the demo and in tests. */
  sandboxUrl: string | undefined;
  timeoutMs: number;
}

const replyWithCost = replySchema.extend({
  extensions: z.object({ cost: costSchema.optional().catch(undefined) }).optional(),
});

async function post(
  { shop, accessToken, sandboxUrl, timeoutMs }: AdminOptions,
  text: string,
  variables: Record<string, unknown>,
): Promise<string> {
  // Shopify's client library reports every failure in the same way. The original error is kept because it
  // shows whether the request was sent, which decides whether a retry is safe.
  let cause: unknown;
  const client = createAdminApiClient({
    storeDomain: shop,
    apiVersion: ADMIN_API_VERSION,
    accessToken,
    retries: 0,
    userAgentPrefix: "Tallyhouse",
    logger: () => {},
    customFetchApi: (url, init) =>
      // Redirects are not followed, because they could carry the access token to another host.
      fetch(shopOrigin(shop, sandboxUrl) + new URL(url).pathname, {
        ...init,
        redirect: "manual",
        signal: AbortSignal.timeout(timeoutMs),
      }).catch((error) => {
        cause = error;
        throw error;
      }),
  });
  const rejectAsFault = (error: unknown) => Promise.reject(faultFromNetworkError(cause ?? error));
  const response = await client.fetch(text, { variables }).catch(rejectAsFault);
  const body = await response.text().catch(rejectAsFault);
  if (response.status !== 200) throw faultFromHttpStatus(response.status);
  return body;
}

async function attempt<Data>(
  options: AdminOptions,
  { text, data }: GraphqlDocument<Data>,
  variables: Record<string, unknown> = {},
): Promise<Data> {
  const wait = buckets.waitMs(options.shop, text);
  if (wait > LONGEST_WAIT_MS) throw new ShopifyFault("throttled", "The shop's rate limit is used up.");
  if (wait > 0) await setTimeout(wait);

  const body = await post(options, text, variables);
  const reply = parseReplyOrFault(() => replyWithCost.parse(JSON.parse(body)));
  if (reply.extensions?.cost) buckets.note(options.shop, text, reply.extensions.cost);
  if (reply.errors?.length) throw faultFromGraphqlErrors(reply.errors, reply.data !== undefined);
  return parseReplyOrFault(() => data.parse(reply.data));
}

export function createAdmin(options: AdminOptions): Admin {
  if (!isShopDomain(options.shop)) throw new Error("An access token goes only to a myshopify.com host");
  return createRetryingClient((document, variables) => attempt(options, document, variables));
}
