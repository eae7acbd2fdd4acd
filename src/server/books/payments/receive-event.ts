import { Refusal } from "@/domain/errors";
import { parseJson } from "@/domain/json-depth";
import { providerEventSchema } from "@/domain/payments/forms";
import type { Services } from "@/server/platform/context";
import { hasFreshSignature } from "@/server/platform/signed-headers";
import { paymentProvider } from "./provider";
import { type EventOutcome, recordProviderEvent } from "./record-provider-event";

/**
 * Checks the signature of a provider's webhook and records its event. Returns only once the event and its
 * effects are committed.
 */
export async function receivePaymentEvent(
  services: Services,
  headers: Headers,
  body: Buffer,
): Promise<EventOutcome> {
  const secret = paymentProvider(services)?.secret;
  if (!secret || !hasFreshSignature(secret, headers, body, services.clock.now()))
    throw new Refusal(
      "unauthenticated",
      "The signature is wrong, or its timestamp is over five minutes off.",
    );
  return recordProviderEvent(services, providerEventSchema.parse(parseJson(body.toString())));
}
