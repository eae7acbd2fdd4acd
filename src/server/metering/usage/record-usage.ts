import { z } from "zod";
import { requiredText, timeField } from "@/domain/fields";
import { storedTerms } from "@/domain/plans/terms";
import { MINUTE_MS } from "@/domain/time";
import { usageFields } from "@/domain/usage/usage";
import type { Clock } from "@/server/platform/clock";
import type { Services } from "@/server/platform/context";
import { invalidItemRejection } from "@/server/platform/explain-error";
import { storeUsage } from "./store-usage";

/** The schema of a usage event. It is compiled, which validates a batch in a third of the time. */
export const usageEvent = z.compile(
  z.object({
    ...usageFields,
    merchant: requiredText(100).toLowerCase().describe("The shop's myshopify.com domain"),
    occurredAt: timeField,
  }),
);

type Event = z.infer<typeof usageEvent>;

export const usageResult = z.object({
  accepted: z.number(),
  duplicates: z.number(),
  rejected: z.array(
    z.object({
      key: z.string().nullable(),
      code: z.enum(["invalid", "unknown_merchant", "unknown_meter", "in_future", "key_conflict"]),
      message: z.string(),
    }),
  ),
});

type Result = z.infer<typeof usageResult>;
type Rejection = Result["rejected"][number];

const MAX_CLOCK_SKEW_MS = 5 * MINUTE_MS;

interface MerchantMeters {
  id: string;
  meters: Set<string>;
  readAt: number;
}

const CACHE_TTL_MS = MINUTE_MS;
const merchantCaches = new WeakMap<Clock, Map<string, MerchantMeters>>();

/**
 * Returns the events' merchants by domain, each with the meters of the trial plan and of every plan that the
 * merchant has had or been offered. Results are cached for a minute. An unknown merchant or meter is always
 * looked up again, so the cache never causes a rejection.
 */
async function loadMerchantMeters(
  { db, clock }: Services,
  events: readonly Event[],
): Promise<Map<string, MerchantMeters>> {
  const readAt = clock.now().getTime();
  const known = merchantCaches.get(clock) ?? new Map<string, MerchantMeters>();
  merchantCaches.set(clock, known);
  const isKnown = ({ merchant, meter }: Event) => {
    const entry = known.get(merchant);
    return entry?.meters.has(meter) && readAt - entry.readAt < CACHE_TTL_MS;
  };
  const domains = [...new Set(events.filter((event) => !isKnown(event)).map(({ merchant }) => merchant))];
  if (domains.length === 0) return known;
  const terms = { select: { terms: true } };
  const { trialPlan } = await db.installation.findFirstOrThrow({ select: { trialPlan: terms } });
  for (const { id, domain, agreements, subscriptions } of await db.merchant.findMany({
    where: { domain: { in: domains } },
    select: { id: true, domain: true, agreements: terms, subscriptions: terms },
  })) {
    const plans = [...agreements, ...subscriptions, ...(trialPlan ? [trialPlan] : [])];
    known.set(domain, {
      id,
      readAt,
      meters: new Set(plans.flatMap((plan) => storedTerms(plan.terms).allowances.map(({ meter }) => meter))),
    });
  }
  return known;
}

/**
 * Records usage that has already happened, so no limit applies. The events are committed before this function
 * returns. A bad event is rejected, and the other events are still recorded.
 */
export async function recordUsage(services: Services, sent: readonly unknown[]): Promise<Result> {
  const now = services.clock.now();
  const result: Result = { accepted: 0, duplicates: 0, rejected: [] };
  const events = sent.flatMap((each) => {
    const { data, error } = usageEvent.safeParse(each);
    if (error)
      result.rejected.push({
        key: z.object({ key: z.string() }).safeParse(each).data?.key ?? null,
        ...invalidItemRejection(error),
      });
    return data ?? [];
  });

  const merchants = await loadMerchantMeters(services, events);
  const problemOf = ({ merchant, meter, occurredAt }: Event): Omit<Rejection, "key"> | null => {
    const meters = merchants.get(merchant)?.meters;
    if (!meters) return { code: "unknown_merchant", message: "Register the shop first." };
    if (!meters.has(meter))
      return { code: "unknown_meter", message: "No plan of this merchant has this meter." };
    const isAhead = occurredAt.getTime() > now.getTime() + MAX_CLOCK_SKEW_MS;
    return isAhead
      ? { code: "in_future", message: "occurredAt is more than 5 minutes in the future." }
      : null;
  };
  const valid = events.filter((event) => {
    const problem = problemOf(event);
    if (problem) result.rejected.push({ key: event.key, ...problem });
    return !problem;
  });

  const outcomes = await storeUsage(
    services.pool,
    valid.map(({ merchant, key, meter, quantity, occurredAt }) => ({
      merchantId: merchants.get(merchant)?.id ?? "",
      key,
      meter,
      quantity,
      occurredAt,
    })),
    now,
  );
  for (const [index, { key }] of valid.entries()) {
    if (outcomes[index] === "conflict")
      result.rejected.push({
        key,
        code: "key_conflict",
        message: "This key was already used for different usage. Send a new key for each use.",
      });
    else result[outcomes[index] === "accepted" ? "accepted" : "duplicates"]++;
  }
  return result;
}
