import { randomBytes, randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Config } from "@/server/platform/config";

export const CLIENT_ADDRESS_HEADER = "x-tallyhouse-client-address";
export const PATH_HEADER = "x-tallyhouse-path";
export const NONCE_HEADER = "x-tallyhouse-nonce";

/** The caller's own, so that their log and ours can be joined. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = String(headers["x-request-id"] ?? "");
  return /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
}

// Radix and the charts set styles inline.
const contentPolicy = (nonce: string): string =>
  `default-src 'self'; script-src 'nonce-${nonce}' 'strict-dynamic'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; ` +
  "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/** Passes on what Next does not tell its routes and layouts, over whatever the caller sent under these names. */
export function prepareForNext(
  { headers, socket, url }: IncomingMessage,
  response: ServerResponse,
  config: Config,
): void {
  // Only the last forwarded address is the proxy's own word. The caller can write the others.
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
  // Next reads the nonce for its own scripts from here.
  headers["content-security-policy"] = contentPolicy(nonce);
  response.setHeader("Content-Security-Policy", contentPolicy(nonce));
  response.setHeader("X-Frame-Options", "DENY");
  response.setHeader("Referrer-Policy", "same-origin");
}
