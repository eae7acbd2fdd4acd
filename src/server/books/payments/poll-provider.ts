import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import { parseJson } from "@/domain/json-depth";
import { providerEventSchema } from "@/domain/payments/forms";
import type { Services } from "@/server/platform/context";
import { saveInstallationState } from "@/server/platform/installation-state";
import { tryWithSessionLock } from "@/server/platform/locks";
import { postToConfiguredUrl } from "@/server/platform/outbound-http";
import { signedHeaders } from "@/server/platform/signed-headers";
import { paymentProvider } from "./provider";
import { recordProviderEvent } from "./record-provider-event";

// Polls the payment provider, to find the events whose webhooks were missed.

const PAGE_SIZE = 50;
const MAX_PAGES = 100;

const pageSchema = z.object({ events: z.array(providerEventSchema), next: requiredText(500).nullable() });

async function readPage(
  { config, clock }: Services,
  url: string,
  secret: string,
  after: string | null,
): Promise<z.infer<typeof pageSchema>> {
  const body = JSON.stringify({ after, limit: PAGE_SIZE });
  const answer = await postToConfiguredUrl(config, {
    url,
    body,
    headers: signedHeaders(secret, body, clock.now()),
    timeoutMs: 15_000,
  });
  if ("problem" in answer) throw new Refusal("conflict", `The provider's URL ${answer.problem}.`);
  if (answer.status !== 200)
    throw new Refusal("conflict", `The provider answered with status ${answer.status}.`);
  const { data, error } = pageSchema.safeParse(parseJson(answer.text));
  if (error)
    throw new Refusal(
      "conflict",
      `The provider's answer is malformed at ${error.issues[0]?.path.join(".") || "the top"}.`,
    );
  return data;
}

/**
 * Reads and records the provider's new events. The cursor moves only past events that are stored, so a page
 * that cannot be read is never skipped.
 */
export async function pollProvider(services: Services): Promise<void> {
  const { db, pool } = services;
  const { url, secret = "" } = paymentProvider(services) ?? {};
  if (!url) return;
  await tryWithSessionLock(pool, "payment poll", async () => {
    let after = (await db.installation.findFirstOrThrow({ select: { paymentsCursor: true } })).paymentsCursor;
    try {
      for (let page = 0; page < MAX_PAGES; page++) {
        const { events, next } = await readPage(services, url, secret, after);
        for (const event of events) await recordProviderEvent(services, event);
        await saveInstallationState(db, { paymentsCursor: next ?? after, paymentsProblem: null });
        if (events.length === 0 || !next || next === after) return;
        after = next;
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await saveInstallationState(db, { paymentsProblem: error.message });
    }
  });
}

/** Polls the provider at a person's request, and throws a refusal if the provider cannot be read. */
export async function pollProviderNow(services: Services): Promise<void> {
  if (!paymentProvider(services)?.url)
    throw new Refusal("conflict", "There is no payment provider to poll. Set TALLYHOUSE_PAYMENTS_URL.");
  await pollProvider(services);
  const { paymentsProblem } = await services.db.installation.findFirstOrThrow({
    select: { paymentsProblem: true },
  });
  if (paymentsProblem) throw new Refusal("conflict", `The provider could not be read. ${paymentsProblem}`);
}
