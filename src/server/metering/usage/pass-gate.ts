import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { merchantStatus } from "@/domain/merchants/merchant";
import type { Period } from "@/domain/periods";
import { decideGate, type GateAnswer, usageFields } from "@/domain/usage/usage";
import { planEntitlementsOf } from "@/server/accounts/entitlements";
import { loadMerchantsAt } from "@/server/accounts/merchants";
import { batched } from "@/server/platform/batched";
import type { Services } from "@/server/platform/context";
import { insertRows, type Tx } from "@/server/platform/db";
import type { UsageEvent } from "@/server/platform/generated/client";
import { lockUsage, uncount, usageWindow, usedIn } from "./counters";

export const gateRequest = z.object({ ...usageFields, quantity: usageFields.quantity.default(1) });

/** For one merchant's lock, before the others go on without it. */
const BATCH_WAITS_MS = 500;

type Call = z.infer<typeof gateRequest> & { domain: string };

/** A call, with what its merchant may use. */
interface Asking extends Call {
  merchantId: string;
  window: Period;
  state: Omit<Parameters<typeof decideGate>[0], "used">;
}

interface Known {
  earlier: (Pick<UsageEvent, "meter" | "quantity" | "status"> & { answer: GateAnswer | null }) | null;
  used: number | null;
}

async function lookUp(db: Tx, calls: readonly Call[], now: Date): Promise<(Asking | Refusal)[]> {
  const merchants = await loadMerchantsAt(
    db,
    calls.map(({ domain }) => domain),
  );
  const asking = [];
  for (const call of calls) {
    const merchant = merchants.find(({ domain }) => domain === call.domain);
    if (!merchant) {
      asking.push(new Refusal("not_found", "This merchant does not exist."));
      continue;
    }
    const { limits } = await planEntitlementsOf(db, merchant, now);
    const limit = Object.hasOwn(limits, call.meter) ? limits[call.meter] : undefined;
    const state = { status: merchantStatus(merchant, now), hadTrial: merchant.trialEndsAt !== null, limit };
    asking.push({ ...call, merchantId: merchant.id, window: usageWindow(merchant, now), state });
  }
  return asking;
}

function loadKnown(tx: Tx, asking: readonly Asking[]): Promise<Known[]> {
  const wanted = asking.map(({ merchantId, key, meter, window }, place) => ({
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

/** Decides the calls in their order, each knowing of those before it. */
async function decideAll(
  tx: Tx,
  asking: readonly Asking[],
  now: Date,
): Promise<Map<Asking, GateAnswer | Refusal>> {
  const known = await loadKnown(tx, asking);
  const events = new Map<string, NonNullable<Known["earlier"]> & { merchantId: string; key: string }>();
  const counters = new Map<string, Period & { merchantId: string; meter: string; used: number }>();

  async function decide(
    { merchantId, key, meter, quantity, window, state }: Asking,
    stored?: Known,
  ): Promise<GateAnswer | Refusal> {
    const earlier = events.get(`${merchantId} ${key}`) ?? stored?.earlier;
    if (earlier && (earlier.meter !== meter || earlier.quantity !== quantity || !earlier.answer))
      return new Refusal("conflict", "This key was used for other usage.", "key");
    if (earlier?.answer && earlier.status !== "released") return earlier.answer;
    const used =
      counters.get(`${merchantId} ${meter}`)?.used ??
      stored?.used ??
      (await usedIn(tx, merchantId, meter, window));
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

  const answers = new Map<Asking, GateAnswer | Refusal>();
  for (const [place, each] of asking.entries()) answers.set(each, await decide(each, known[place]));
  await insertRows(tx, "UsageEvent", [...events.values()], ["merchantId", "key"]);
  await insertRows(tx, "UsageCounter", [...counters.values()], ["merchantId", "meter"]);
  return answers;
}

/** Counts the units if they are allowed. A refusal is not remembered, so its key can try again. */
export const passGate = batched<Call, GateAnswer>(async ({ db, clock }, calls, isAlone) => {
  const now = clock.now();
  const asking = await lookUp(db, calls, now);
  const known = asking.flatMap((each) => (each instanceof Refusal ? [] : each));
  const answers = await db.$transaction(async (tx) => {
    await lockUsage(
      tx,
      known.map(({ merchantId }) => merchantId),
      isAlone ? 0 : BATCH_WAITS_MS,
    );
    return decideAll(tx, known, now);
  });
  return asking.map((each) => (each instanceof Refusal ? each : orNotFound(answers.get(each), "answer")));
});

/** Gives back the units of work that failed. Safe to repeat, and false if the key holds none. */
export function releaseUnits({ db }: Services, merchantId: string, key: string): Promise<boolean> {
  return db.$transaction(async (tx) => {
    await lockUsage(tx, [merchantId]);
    const released = await tx.usageEvent.updateManyAndReturn({
      where: { merchantId, key, status: "counted" },
      data: { status: "released" },
    });
    await uncount(tx, merchantId, released);
    return released.length > 0;
  });
}
