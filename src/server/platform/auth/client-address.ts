import type { IncomingMessage } from "node:http";

/** Set by our own HTTP server on every request, over whatever the caller sent. */
export const CLIENT_ADDRESS_HEADER = "x-tallyhouse-client-address";

/** Only the last forwarded address is the proxy's own word. The caller can write the others. */
export function clientAddress({ headers, socket }: IncomingMessage, trustProxy: boolean): string {
  const forwarded =
    trustProxy &&
    String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .at(-1)
      ?.trim();
  return forwarded || (socket.remoteAddress ?? "unknown");
}
