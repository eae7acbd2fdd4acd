import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { merchantStatus } from "@/domain/merchant";
import { decideGate, type GateAnswer, usageFields } from "@/domain/usage";
import { loadMerchant } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";
import { entitlementsOf } from "@/server/subscriptions/entitlements";
import { lockUsage, moveCounters, setCounter, usageWindow, usedIn } from "./counters";

export const gateRequest = z.object({ ...usageFields, quantity: usageFields.quantity.default(1) });

const lines = new Map<string, Promise<unknown>>();

/** One merchant's burst waits here, and not at the database's lock, where it would hold every connection. */
function inTurn<Result>(merchantId: string, work: () => Promise<Result>): Promise<Result> {
  const turn = (lines.get(merchantId) ?? Promise.resolve()).then(work, work);
  lines.set(merchantId, turn);
  return turn.finally(() => lines.get(merchantId) === turn && lines.delete(merchantId));
}

/** Counts the units if they are allowed. A refusal is not remembered, so its key can try again. */
export async function passGate(
  { db, clock }: Services,
  merchantId: string,
  { key, meter, quantity }: z.infer<typeof gateRequest>,
): Promise<GateAnswer> {
  const now = clock.now();
  const merchant = await loadMerchant(db, merchantId);
  const { limits } = await entitlementsOf(db, merchant, now);
  const window = usageWindow(merchant, now);
  const state = {
    status: merchantStatus(merchant, now),
    hadTrial: merchant.trialEndsAt !== null,
    limit: Object.hasOwn(limits, meter) ? limits[meter] : undefined,
  };

  return inTurn(merchantId, () =>
    db.$transaction(async (tx) => {
      await lockUsage(tx, merchantId);
      const where = { merchantId_key: { merchantId, key } };
      const earlier = await tx.usageEvent.findUnique({ where });
      if (earlier && (earlier.meter !== meter || earlier.quantity !== quantity || !earlier.answer))
        throw new Refusal("conflict", "This key was used for other usage.", "key");
      if (earlier && earlier.status !== "released") return earlier.answer as unknown as GateAnswer;

      const answer = decideGate({ ...state, used: await usedIn(tx, merchantId, meter, window) }, quantity);
      if (!answer.allowed) return answer;
      const event = {
        meter,
        quantity,
        status: "counted",
        occurredAt: now,
        recordedAt: now,
        answer: { ...answer },
      } as const;
      await tx.usageEvent.upsert({ where, create: { merchantId, key, ...event }, update: event });
      await setCounter(tx, merchantId, meter, window, answer.used);
      return answer;
    }),
  );
}

/** Gives back the units of work that failed. Safe to repeat, and false if the key holds none. */
export function releaseUnits({ db }: Services, merchantId: string, key: string): Promise<boolean> {
  return inTurn(merchantId, () =>
    db.$transaction(async (tx) => {
      await lockUsage(tx, merchantId);
      const released = await tx.usageEvent.updateManyAndReturn({
        where: { merchantId, key, status: "counted" },
        data: { status: "released" },
      });
      await moveCounters(tx, merchantId, released, -1);
      return released.length > 0;
    }),
  );
}
