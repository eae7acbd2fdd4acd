import type { IncomingMessage } from "node:http";

export const CLIENT_ADDRESS_HEADER = "x-tallyhouse-client-address";
export const PATH_HEADER = "x-tallyhouse-path";

/** Passes on what Next does not tell its routes and layouts, over whatever the caller sent under these names. */
export function annotateRequest({ headers, socket, url }: IncomingMessage, trustProxy: boolean): void {
  // Only the last forwarded address is the proxy's own word. The caller can write the others.
  const forwarded =
    trustProxy &&
    String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .at(-1)
      ?.trim();
  headers[CLIENT_ADDRESS_HEADER] = forwarded || (socket.remoteAddress ?? "unknown");
  headers[PATH_HEADER] = url;
}
