import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { requiredText, timeField } from "@/domain/fields";
import { storedTerms } from "@/domain/plans/terms";
import { MINUTE_MS } from "@/domain/time";
import { usageFields } from "@/domain/usage";
import type { Services } from "@/server/platform/context";
import { insertRows, type Tx } from "@/server/platform/db";
import { lockUsage, moveCounters } from "./counters";

export const usageEvent = z.object({
  ...usageFields,
  merchant: requiredText(100).toLowerCase().describe("The shop's myshopify.com domain"),
  occurredAt: timeField,
});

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

/** The meters of the trial, and of every plan that each merchant has had or been offered. */
async function knownMerchants(
  db: Tx,
  domains: string[],
): Promise<Map<string, { id: string; meters: Set<string> }>> {
  const terms = { select: { terms: true } };
  const { trialPlan } = await db.installation.findFirstOrThrow({ select: { trialPlan: terms } });
  const merchants = await db.merchant.findMany({
    where: { domain: { in: domains } },
    select: { id: true, domain: true, agreements: terms, subscriptions: terms },
  });
  return new Map(
    merchants.map(({ id, domain, agreements, subscriptions }) => {
      const plans = [...agreements, ...subscriptions, ...(trialPlan ? [trialPlan] : [])];
      const meters = plans.flatMap((plan) => storedTerms(plan.terms).allowances.map(({ meter }) => meter));
      return [domain, { id, meters: new Set(meters) }];
    }),
  );
}

async function store(
  tx: Tx,
  merchantId: string,
  events: readonly Event[],
  now: Date,
  result: Result,
): Promise<void> {
  await lockUsage(tx, merchantId);
  const stored = await tx.usageEvent.findMany({
    where: { merchantId, key: { in: events.map(({ key }) => key) }, status: { not: "released" } },
  });
  const seen = new Map<string, Pick<Event, "meter" | "quantity">>(stored.map((event) => [event.key, event]));
  const fresh = [];
  for (const { key, meter, quantity, occurredAt } of events) {
    const earlier = seen.get(key);
    if (!earlier) {
      seen.set(key, { meter, quantity });
      fresh.push({
        merchantId,
        key,
        meter,
        quantity,
        occurredAt,
        recordedAt: now,
        status: "counted",
        answer: null,
      });
    } else if (earlier.meter === meter && earlier.quantity === quantity) result.duplicates++;
    else result.rejected.push({ key, code: "key_conflict", message: "This key was used for other usage." });
  }
  await insertRows(tx, "UsageEvent", fresh, ["merchantId", "key"]);
  await moveCounters(tx, merchantId, fresh, 1);
  result.accepted += fresh.length;
}

export function rejectInvalid(error: z.ZodError): { code: "invalid"; message: string } {
  return {
    code: "invalid",
    message: error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join(" "),
  };
}

/** Usage that has happened, so no limit applies. It is committed before this returns, and one bad event stops no other. */
export async function recordUsage({ db, clock }: Services, sent: readonly unknown[]): Promise<Result> {
  const now = clock.now();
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

  const merchants = await knownMerchants(db, [...new Set(events.map(({ merchant }) => merchant))]);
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

  // Locks are taken in one order, so that two batches cannot wait for each other.
  const byMerchant = [...groupBy(sound, ({ merchant }) => merchants.get(merchant)?.id ?? "")].sort(
    ([a], [b]) => a.localeCompare(b),
  );
  await db.$transaction(async (tx) => {
    for (const [merchantId, own] of byMerchant) await store(tx, merchantId, own, now, result);
  });
  return result;
}
