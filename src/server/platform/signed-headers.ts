import { createHmac, timingSafeEqual } from "node:crypto";
import { MINUTE_MS } from "@/domain/time";

/**
 * Returns the headers that sign and timestamp a request, so that the app can check that the request is recent
 * and comes from Tallyhouse.
 */
export function signedHeaders(secret: string, body: string, now: Date): Record<string, string> {
  const timestamp = String(Math.floor(now.getTime() / 1000));
  return {
    "Content-Type": "application/json",
    "X-Tallyhouse-Timestamp": timestamp,
    "X-Tallyhouse-Signature": signatureOf(secret, timestamp, body),
  };
}

const signatureOf = (secret: string, timestamp: string, body: string | Buffer): string =>
  createHmac("sha256", secret).update(`${timestamp}.`).update(body).digest("hex");

/**
 * Whether an incoming request is signed as `signedHeaders` signs one, with a timestamp within five minutes of
 * now.
 */
export function hasFreshSignature(secret: string, headers: Headers, body: Buffer, now: Date): boolean {
  const timestamp = headers.get("x-tallyhouse-timestamp") ?? "";
  const [given, expected] = [
    Buffer.from(headers.get("x-tallyhouse-signature") ?? ""),
    Buffer.from(signatureOf(secret, timestamp, body)),
  ];
  return (
    Math.abs(Number(timestamp) * 1000 - now.getTime()) <= 5 * MINUTE_MS &&
    given.length === expected.length &&
    timingSafeEqual(given, expected)
  );
}
