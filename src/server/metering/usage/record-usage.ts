import { z } from "zod";
import { requiredText, timeField } from "@/domain/fields";
import { storedTerms } from "@/domain/plans/terms";
import { MINUTE_MS } from "@/domain/time";
import { usageFields } from "@/domain/usage/usage";
import type { Clock } from "@/server/platform/clock";
import type { Services } from "@/server/platform/context";
import { rejectInvalid } from "@/server/platform/explain-error";
import { storeUsage } from "./store-usage";

/** Compiled, which checks a batch in a third of the time. */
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

const CLOCK_SLACK_MS = 5 * MINUTE_MS;

interface KnownMerchant {
  id: string;
  meters: Set<string>;
  readAt: number;
}

const REMEMBERED_MS = MINUTE_MS;
const remembered = new WeakMap<Clock, Map<string, KnownMerchant>>();

/** The meters of the trial, and of every plan that each merchant has had or been offered. Only a "yes" is taken from memory. */
async function knownMerchants(
  { db, clock }: Services,
  events: readonly Event[],
): Promise<Map<string, KnownMerchant>> {
  const readAt = clock.now().getTime();
  const known = remembered.get(clock) ?? new Map<string, KnownMerchant>();
  remembered.set(clock, known);
  const isKnown = ({ merchant, meter }: Event) => {
    const entry = known.get(merchant);
    return entry?.meters.has(meter) && readAt - entry.readAt < REMEMBERED_MS;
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

/** Usage that has happened, so no limit applies. It is committed before this returns, and one bad event stops no other. */
export async function recordUsage(services: Services, sent: readonly unknown[]): Promise<Result> {
  const now = services.clock.now();
  const result: Result = { accepted: 0, duplicates: 0, rejected: [] };
  const events = sent.flatMap((each) => {
    const { data, error } = usageEvent.safeParse(each);
    if (error)
      result.rejected.push({
        key: z.object({ key: z.string() }).safeParse(each).data?.key ?? null,
        ...rejectInvalid(error),
      });
    return data ?? [];
  });

  const merchants = await knownMerchants(services, events);
  const problemOf = ({ merchant, meter, occurredAt }: Event): Omit<Rejection, "key"> | null => {
    const meters = merchants.get(merchant)?.meters;
    if (!meters) return { code: "unknown_merchant", message: "Register the shop first." };
    if (!meters.has(meter))
      return { code: "unknown_meter", message: "No plan of this merchant has this meter." };
    const isAhead = occurredAt.getTime() > now.getTime() + CLOCK_SLACK_MS;
    return isAhead ? { code: "in_future", message: "It is more than 5 minutes ahead." } : null;
  };
  const sound = events.filter((event) => {
    const problem = problemOf(event);
    if (problem) result.rejected.push({ key: event.key, ...problem });
    return !problem;
  });

  const outcomes = await storeUsage(
    services.pool,
    sound.map(({ merchant, key, meter, quantity, occurredAt }) => ({
      merchantId: merchants.get(merchant)?.id ?? "",
      key,
      meter,
      quantity,
      occurredAt,
    })),
    now,
  );
  for (const [index, { key }] of sound.entries()) {
    if (outcomes[index] === "conflict")
      result.rejected.push({ key, code: "key_conflict", message: "This key was used for other usage." });
    else result[outcomes[index] === "accepted" ? "accepted" : "duplicates"]++;
  }
  return result;
}
