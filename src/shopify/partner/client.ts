import {
  faultFromGraphqlErrors,
  faultFromHttpStatus,
  faultFromNetworkError,
  ShopifyFault,
} from "@/shopify/errors";
import type { GraphqlClient } from "@/shopify/graphql";
import { createRetryingClient, parseReplyOrFault, replySchema } from "@/shopify/graphql";
import { partnerOrigin } from "@/shopify/urls";

export const PARTNER_API_VERSION = "2026-07";

export interface Partner extends GraphqlClient {
  /** The app's numeric id. */
  appId: string;
}

export interface PartnerOptions {
  organizationId: string;
  appId: string;
  token: string;
  sandboxUrl: string | undefined;
  timeoutMs: number;
  /** Runs a call once the organization's rate limit has room for it. */
  inTurn<T>(call: () => Promise<T>): Promise<T>;
}

async function post(
  { organizationId, token, sandboxUrl, timeoutMs }: PartnerOptions,
  body: string,
): Promise<string> {
  const rejectAsFault = (error: unknown) => Promise.reject(faultFromNetworkError(error));
  const response = await fetch(
    `${partnerOrigin(organizationId, sandboxUrl)}/api/${PARTNER_API_VERSION}/graphql.json`,
    {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-Shopify-Access-Token": token },
      body,
      // Redirects are not followed, because they could carry the token to another host.
      redirect: "manual",
      signal: AbortSignal.timeout(timeoutMs),
    },
  ).catch(rejectAsFault);
  const text = await response.text().catch(rejectAsFault);
  if (response.status === 401)
    throw new ShopifyFault(
      "unauthorized",
      "The Partner API refused SHOPIFY_PARTNER_TOKEN or SHOPIFY_PARTNER_ID.",
    );
  if (response.status !== 200) throw faultFromHttpStatus(response.status);
  return text;
}

export function createPartner(options: PartnerOptions): Partner {
  const client = createRetryingClient(async ({ text, data }, variables) => {
    const body = await options.inTurn(() => post(options, JSON.stringify({ query: text, variables })));
    const reply = parseReplyOrFault(() => replySchema.parse(JSON.parse(body)));
    if (reply.errors?.length) throw faultFromGraphqlErrors(reply.errors, reply.data !== undefined);
    return parseReplyOrFault(() => data.parse(reply.data));
  });
  return { ...client, appId: options.appId };
}
