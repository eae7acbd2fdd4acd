import { createHmac } from "node:crypto";
import { z } from "zod";
import type { Reply } from "./reply";
import { json } from "./reply";
import { check } from "./state";
import type { Courier } from "./webhooks";

// Plays a payment provider, in the format that Tallyhouse documents for one.

export const providerActionSchema = z.object({
  reference: z.string().max(100),
  type: z.enum(["pending", "received", "failed", "expired"]),
  amount: z
    .string()
    .regex(/^\d{1,9}(\.\d{1,3})?$/)
    .optional(),
  currency: z.string().length(3).optional(),
  /** How many times the event's webhook is sent. With 0, only polling finds the event. */
  deliveries: z.number().int().min(0).max(5).default(1),
});

export type ProviderAction = z.input<typeof providerActionSchema>;

export interface ProviderLog {
  events: object[];
}

export async function emit(
  log: ProviderLog,
  { deliveries, ...said }: z.output<typeof providerActionSchema>,
  now: Date,
  secret: string,
  courier: Courier,
): Promise<void> {
  check(
    said.type !== "received" || (Number(said.amount) > 0 && said.currency),
    "Money needs an amount and a currency.",
  );
  const number = log.events.length + 1;
  const event = {
    ...said,
    id: `evt_${number}`,
    occurredAt: now.toISOString(),
    ...(said.type === "received" && { transferId: `tr_${number}` }),
  };
  log.events.push(event);
  const [body, timestamp] = [JSON.stringify(event), String(Math.floor(now.getTime() / 1000))];
  const headers = {
    "X-Tallyhouse-Timestamp": timestamp,
    "X-Tallyhouse-Signature": signatureOf(secret, timestamp, body),
  };
  for (let sent = 0; sent < deliveries; sent++) await courier(headers, body, "payments").catch(() => false);
}

export const signatureOf = (secret: string, timestamp: unknown, body: string): string =>
  createHmac("sha256", secret).update(`${timestamp}.${body}`).digest("hex");

export function eventsAfter({ events }: ProviderLog, body: string): Reply {
  const { after, limit } = z.object({ after: z.coerce.number(), limit: z.number() }).parse(JSON.parse(body));
  const page = events.slice(after, after + limit);
  return json(200, { events: page, next: String(after + page.length) });
}
