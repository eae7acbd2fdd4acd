import { createHmac } from "node:crypto";

/** How Tallyhouse proves to the app that a request is its own, and recent. */
export function signedHeaders(secret: string, body: string, now: Date): Record<string, string> {
  const timestamp = String(Math.floor(now.getTime() / 1000));
  return {
    "Content-Type": "application/json",
    "X-Tallyhouse-Timestamp": timestamp,
    "X-Tallyhouse-Signature": createHmac("sha256", secret).update(`${timestamp}.${body}`).digest("hex"),
  };
}
