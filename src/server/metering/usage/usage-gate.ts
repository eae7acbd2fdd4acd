import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { merchantStatus } from "@/domain/merchants/merchant";
import type { Period } from "@/domain/periods";
import { decideGate, type GateAnswer, usageFields } from "@/domain/usage/usage";
import { planEntitlementsOf } from "@/server/accounts/entitlements";
import { loadMerchantsByDomain } from "@/server/accounts/merchants";
import { batched } from "@/server/platform/batched";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { UsageEvent } from "@/server/platform/generated/client";
import { insertRows } from "@/server/platform/insert-rows";
import { lockUsage, subtractFromCounters, unitsUsedIn, usageWindow } from "./counters";

export const gateRequest = z.object({ ...usageFields, quantity: usageFields.quantity.default(1) });

/**
 * How long a batch waits for a usage lock. After that each call is retried separately, so that one locked
 * merchant does not hold up the others.
 */
const BATCH_LOCK_TIMEOUT_MS = 500;

type GateCall = z.infer<typeof gateRequest> & { domain: string };

/** A gate call with its merchant's status, limit and usage window. */
interface ResolvedCall extends GateCall {
  merchantId: string;
  window: Period;
  state: Omit<Parameters<typeof decideGate>[0], "used">;
}

interface StoredUsage {
  earlier: (Pick<UsageEvent, "meter" | "quantity" | "status"> & { answer: GateAnswer | null }) | null;
  used: number | null;
}

async function resolveCalls(
  db: Tx,
  calls: readonly GateCall[],
  now: Date,
): Promise<(ResolvedCall | Refusal)[]> {
  const merchants = await loadMerchantsByDomain(
    db,
    calls.map(({ domain }) => domain),
  );
  const resolved = [];
  for (const call of calls) {
    const merchant = merchants.find(({ domain }) => domain === call.domain);
    if (!merchant) {
      resolved.push(new Refusal("not_found", "This merchant does not exist."));
      continue;
    }
    const { limits } = await planEntitlementsOf(db, merchant, now);
    const limit = Object.hasOwn(limits, call.meter) ? limits[call.meter] : undefined;
    const state = { status: merchantStatus(merchant, now), hadTrial: merchant.trialEndsAt !== null, limit };
    resolved.push({ ...call, merchantId: merchant.id, window: usageWindow(merchant, now), state });
  }
  return resolved;
}

function loadStoredUsage(tx: Tx, resolved: readonly ResolvedCall[]): Promise<StoredUsage[]> {
  const wanted = resolved.map(({ merchantId, key, meter, window }, place) => ({
    merchantId,
    key,
    meter,
    place,
    ...window,
  }));
  return tx.$queryRaw`
    SELECT (SELECT to_json(e) FROM "UsageEvent" e WHERE e."merchantId" = w."merchantId" AND e.key = w.key) AS earlier,
      (SELECT used::float8 FROM "UsageCounter" c
        WHERE c."merchantId" = w."merchantId" AND c.meter = w.meter AND c.start = w.start AND c."end" = w."end") AS used
    FROM json_to_recordset(${JSON.stringify(wanted)}::json)
      AS w("merchantId" uuid, key text, meter text, place int, start timestamptz, "end" timestamptz)
    ORDER BY place`;
}

/**
 * Decides the calls in order, and stores the allowed usage. Each decision counts the calls allowed before it.
 */
async function decideAll(
  tx: Tx,
  resolved: readonly ResolvedCall[],
  now: Date,
): Promise<Map<ResolvedCall, GateAnswer | Refusal>> {
  const known = await loadStoredUsage(tx, resolved);
  const events = new Map<string, NonNullable<StoredUsage["earlier"]> & { merchantId: string; key: string }>();
  const counters = new Map<string, Period & { merchantId: string; meter: string; used: number }>();

  async function decide(
    { merchantId, key, meter, quantity, window, state }: ResolvedCall,
    stored?: StoredUsage,
  ): Promise<GateAnswer | Refusal> {
    const earlier = events.get(`${merchantId} ${key}`) ?? stored?.earlier;
    if (earlier && (earlier.meter !== meter || earlier.quantity !== quantity || !earlier.answer))
      return new Refusal(
        "conflict",
        "This key was already used for different usage. Send a new key for each use.",
        "key",
      );
    if (earlier?.answer && earlier.status !== "released") return earlier.answer;
    const used =
      counters.get(`${merchantId} ${meter}`)?.used ??
      stored?.used ??
      (await unitsUsedIn(tx, merchantId, meter, window));
    const answer = decideGate({ ...state, used }, quantity);
    if (!answer.allowed) return answer;
    const event = {
      merchantId,
      key,
      meter,
      quantity,
      answer,
      status: "counted",
      occurredAt: now,
      recordedAt: now,
    } as const;
    events.set(`${merchantId} ${key}`, event);
    counters.set(`${merchantId} ${meter}`, { merchantId, meter, ...window, used: answer.used });
    return answer;
  }

  const answers = new Map<ResolvedCall, GateAnswer | Refusal>();
  for (const [place, each] of resolved.entries()) answers.set(each, await decide(each, known[place]));
  await insertRows(tx, "UsageEvent", [...events.values()], ["merchantId", "key"]);
  await insertRows(tx, "UsageCounter", [...counters.values()], ["merchantId", "meter"]);
  return answers;
}

/**
 * Decides whether a merchant may use more units, and counts the units if so. A denied call is not stored, so
 * it can be tried again with the same key.
 */
export const checkAndCountUsage = batched<GateCall, GateAnswer>(async ({ db, clock }, calls, isAlone) => {
  const now = clock.now();
  const resolved = await resolveCalls(db, calls, now);
  const known = resolved.flatMap((each) => (each instanceof Refusal ? [] : each));
  const answers = await db.$transaction(async (tx) => {
    await lockUsage(
      tx,
      known.map(({ merchantId }) => merchantId),
      isAlone ? 0 : BATCH_LOCK_TIMEOUT_MS,
    );
    return decideAll(tx, known, now);
  });
  return resolved.map((each) => (each instanceof Refusal ? each : orNotFound(answers.get(each), "answer")));
});

/**
 * Releases the units counted under a key, because the app's work failed. Returns false if the key has no
 * counted units, so the call is safe to repeat.
 */
export function releaseUnits({ db }: Services, merchantId: string, key: string): Promise<boolean> {
  return db.$transaction(async (tx) => {
    await lockUsage(tx, [merchantId]);
    const released = await tx.usageEvent.updateManyAndReturn({
      where: { merchantId, key, status: "counted" },
      data: { status: "released" },
    });
    await subtractFromCounters(tx, merchantId, released);
    return released.length > 0;
  });
}
