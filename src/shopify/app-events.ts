import { LosslessNumber, stringify } from "lossless-json";
import { z } from "zod";
import { MINUTE_MS } from "@/domain/time";
import {
  faultFromHttpStatus,
  faultFromNetworkError,
  ignoreShopifyFault,
  ShopifyFault,
  ShopifyRefusal,
} from "./errors";
import type { MutationResult } from "./graphql";
import { parseReplyOrFault, retryIfThrottled } from "./graphql";
import { shopifyGid } from "./ids";

const APP_EVENTS_VERSION = "2026-07";
/** How long a token is reused. Shopify's tokens expire after 60 minutes. */
const TOKEN_REUSE_MS = 55 * MINUTE_MS;

export interface AppEventsOptions {
  clientId: string;
  clientSecret: string;
  sandboxUrl: string | undefined;
  timeoutMs: number;
}

export interface BillingEvent {
  shopId: string;
  meter: string;
  /** An exact decimal. */
  quantity: string;
  /** When the usage happened. The time must be within the running cycle. */
  timestamp: string;
  /** The idempotency key, of at most 64 characters. Shopify never bills one key twice. */
  key: string;
}

const tokens = new Map<string, { token: string; at: number }>();

async function post(
  { sandboxUrl, timeoutMs }: AppEventsOptions,
  path: string,
  body: object,
  token?: string,
): Promise<{ status: number; text: string }> {
  const rejectAsFault = (error: unknown) => Promise.reject(faultFromNetworkError(error));
  const response = await fetch(`${sandboxUrl ? `${sandboxUrl}/api` : "https://api.shopify.com"}${path}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: stringify(body),
    redirect: "manual",
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(rejectAsFault);
  return { status: response.status, text: await response.text().catch(rejectAsFault) };
}

async function tokenFor(options: AppEventsOptions, renew: boolean): Promise<string> {
  const { clientId, clientSecret, sandboxUrl } = options;
  const owner = `${sandboxUrl} ${clientId}`;
  const known = tokens.get(owner);
  if (known && !renew && performance.now() - known.at < TOKEN_REUSE_MS) return known.token;
  const answer = await ignoreShopifyFault(
    post(options, "/auth/access_token", {
      client_id: clientId,
      client_secret: clientSecret,
      grant_type: "client_credentials",
    }),
  );
  if (answer?.status !== 200)
    throw new ShopifyFault(
      "no_token",
      `Shopify gave no token for App Events${answer ? ` (status ${answer.status})` : ""}.`,
    );
  const token = parseReplyOrFault(
    () => z.object({ access_token: z.string() }).parse(JSON.parse(answer.text)).access_token,
  );
  tokens.set(owner, { token, at: performance.now() });
  return token;
}

function reasonIn(text: string): string {
  try {
    return z
      .object({ errors: z.array(z.object({ message: z.string() })) })
      .parse(JSON.parse(text))
      .errors.map(({ message }) => message)
      .join(" ")
      .slice(0, 300);
  } catch {
    return "Shopify gave no reason.";
  }
}

/**
 * Sends a usage report to the App Events API. Success means only that Shopify received the event, not that
 * Shopify will bill it.
 */
export function sendBillingEvent(
  options: AppEventsOptions,
  { shopId, meter, quantity, timestamp, key }: BillingEvent,
): Promise<MutationResult> {
  const event = {
    shop_id: shopifyGid("Shop", shopId),
    event_handle: meter,
    timestamp,
    idempotency_key: key,
    attributes: { value: new LosslessNumber(quantity) },
  };
  const send = async (renew: boolean) =>
    post(options, `/app/${APP_EVENTS_VERSION}/events`, event, await tokenFor(options, renew));
  return retryIfThrottled(async () => {
    const first = await send(false);
    const { status, text } = first.status === 401 ? await send(true) : first;
    if (status === 202) return { shopifyId: key, confirmationUrl: null };
    if (status === 409)
      throw new ShopifyFault("unavailable", "Shopify is still working on this event.", true);
    throw status === 400 || status === 403 || status === 422
      ? new ShopifyRefusal(reasonIn(text))
      : faultFromHttpStatus(status);
  });
}
