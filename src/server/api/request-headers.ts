import { randomBytes, randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Config } from "@/server/platform/config";

export const CLIENT_ADDRESS_HEADER = "x-tallyhouse-client-address";
export const PATH_HEADER = "x-tallyhouse-path";
export const NONCE_HEADER = "x-tallyhouse-nonce";

/**
 * Returns the caller's X-Request-Id if it is valid, so that their log can be matched with Tallyhouse's.
 * Otherwise returns a new id.
 */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = String(headers["x-request-id"] ?? "");
  return /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
}

// Inline styles are allowed because Radix and the charts use them.
const contentPolicy = (nonce: string): string =>
  `default-src 'self'; script-src 'nonce-${nonce}' 'strict-dynamic'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; ` +
  "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/**
 * Sets the response's security headers, and adds request headers for what Next does not tell its routes and
 * layouts: the client's address, the path and the nonce. Values that the caller sent under those names are
 * overwritten.
 */
export function prepareForNext(
  { headers, socket, url }: IncomingMessage,
  response: ServerResponse,
  config: Config,
): void {
  // Only the last forwarded address was added by the proxy. The caller can forge the others.
  const forwarded =
    config.trustProxy &&
    String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .at(-1)
      ?.trim();
  headers[CLIENT_ADDRESS_HEADER] = forwarded || (socket.remoteAddress ?? "unknown");
  headers[PATH_HEADER] = url;
  const nonce = randomBytes(16).toString("base64");
  headers[NONCE_HEADER] = nonce;
  // Next reads the nonce for its own scripts from this request header.
  headers["content-security-policy"] = contentPolicy(nonce);
  response.setHeader("Content-Security-Policy", contentPolicy(nonce));
  response.setHeader("X-Frame-Options", "DENY");
  response.setHeader("Referrer-Policy", "same-origin");
}
