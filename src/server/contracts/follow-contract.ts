import { formatMoney, parseMoney } from "@/domain/money";
import { priceChangeDue } from "@/domain/store-billing/contract";
import type { Cycle, Decision } from "@/domain/store-billing/dunning";
import { decide, upcomingCycle } from "@/domain/store-billing/dunning";
import { endLetter } from "@/domain/store-billing/mails";
import { addDays, earliest, HOUR_MS, later } from "@/domain/time";
import { storeAndSend } from "@/server/operations/send-soon";
import type { Context } from "@/server/platform/context";
import { SYSTEM } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import type { Store } from "@/server/store-billing/stored-settings";
import { requireStore } from "@/server/store-billing/stored-settings";
import { orNothing } from "@/shopify/errors";
import type { Reading } from "./mirror-contract";
import { syncContract } from "./mirror-contract";
import { billCycle, changeStatus, publishNextDate, repriceLine } from "./operations";
import type { StoredAttempt, StoredContract } from "./stored-contract";
import { attemptKey, describeStep, isOurAttempt, loadAttempts, ofContract } from "./stored-contract";
import { aboutOf, tell, tellOutcomes } from "./tell-outcomes";

// Reads a contract and, where Tallyhouse does the billing, takes its next step.

const givingUpKey = ({ shopifyId }: StoredContract, cycle: number): string =>
  `give up contract ${shopifyId} cycle ${cycle}`;

const isSettled = async (tx: Tx, merchantId: string, key: string): Promise<boolean> =>
  (await tx.operation.count({ where: { merchantId, key, status: { in: ["succeeded", "dismissed"] } } })) > 0;

/** An attempt that Shopify has not taken must not follow a pause, a skip or someone else's attempt. */
async function dropOvertaken(tx: Tx, { contract, theirs }: Reading): Promise<void> {
  const unsent = await tx.billingAttempt.findFirst({
    where: { contractId: contract.id, status: "creating" },
  });
  if (!unsent) return;
  const cycle = theirs.cycles.find(({ index }) => index === unsent.cycle);
  if (
    contract.status === "active" &&
    cycle &&
    !cycle.isBilled &&
    !cycle.isSkipped &&
    cycle.attempts.every(({ key }) => isOurAttempt(key))
  )
    return;
  const { count } = await tx.operation.updateMany({
    where: {
      merchantId: contract.merchantId,
      key: unsent.key,
      status: { in: ["queued", "failed", "unknown"] },
    },
    data: { status: "dismissed", dueAt: null },
  });
  if (count)
    await tx.billingAttempt.update({
      where: { id: unsent.id },
      data: { status: "failed", cause: "store", followedStatus: "failed" },
    });
}

/** Shopify stores a line's later prices, and leaves applying them to the app. True once every line has its price. */
async function reprice(
  tx: Tx,
  ctx: Context,
  { id, merchantId, shopifyId, lines, cyclesBilled, currency }: StoredContract,
): Promise<boolean> {
  let isDone = true;
  for (const line of lines) {
    const change = priceChangeDue(line, cyclesBilled);
    if (!change) continue;
    const key = `price of ${line.id} after cycle ${change.afterCycle}`;
    const summary = `New price of ${formatMoney(parseMoney(change.price, currency))} on contract ${shopifyId}`;
    await storeAndSend(
      tx,
      ctx,
      { merchantId, key },
      {
        kind: repriceLine,
        input: { shopifyId, lineId: line.id, price: change.price },
        subjectId: id,
        summary,
      },
    );
    isDone &&= await isSettled(tx, merchantId, key);
  }
  return isDone;
}

async function carryOut(
  tx: Tx,
  ctx: Context,
  store: Store,
  contract: StoredContract,
  attempts: readonly StoredAttempt[],
  decision: Decision,
): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  const { step } = decision;
  const isPriced = contract.status === "active" && step !== "expire" && (await reprice(tx, ctx, contract));
  if (step === "wait") return;
  if (step === "bill") {
    if (!isPriced) return;
    const { cycle } = decision;
    const key = attemptKey(contract, cycle, attempts.filter((attempt) => attempt.cycle === cycle).length + 1);
    await tx.billingAttempt.create({
      data: {
        contractId: subjectId,
        cycle,
        key,
        isOurs: true,
        status: "creating",
        createdAt: ctx.clock.now(),
      },
    });
    await storeAndSend(
      tx,
      ctx,
      { merchantId, key },
      {
        kind: billCycle,
        input: { shopifyId, cycle, key },
        subjectId,
        summary: `Billing of cycle ${cycle} of contract ${shopifyId}`,
      },
    );
    return;
  }
  const [key, reason] =
    step === "expire"
      ? [`expire contract ${shopifyId}`, "Its last cycle is billed."]
      : [givingUpKey(contract, decision.cycle), "Its billing kept failing."];
  const isNew = await storeAndSend(
    tx,
    ctx,
    { merchantId, key },
    {
      kind: changeStatus,
      input: { shopifyId, step },
      subjectId,
      summary: describeStep(contract, step),
      reason,
    },
  );
  if (isNew && step !== "expire")
    await tell(tx, ctx, store, contract, endLetter(aboutOf(store, contract), step));
}

/** The shopper's account page shows this date, which Shopify leaves to the app. */
async function publishDate(tx: Tx, ctx: Context, { contract, theirs }: Reading, next: Cycle): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  if (theirs.nextBillingDate?.getTime() === next.billingAt.getTime()) return;
  const date = next.billingAt.toISOString();
  await storeAndSend(
    tx,
    ctx,
    { merchantId, key: `date contract ${shopifyId} ${date}` },
    {
      kind: publishNextDate,
      input: { shopifyId, date },
      subjectId,
      summary: `Next billing date of contract ${shopifyId}`,
    },
  );
}

async function act(tx: Tx, asker: Context, reading: Reading): Promise<void> {
  const ctx = { ...asker, actor: SYSTEM };
  const { contract, theirs } = reading;
  const now = ctx.clock.now();
  const store = await requireStore(tx, contract.merchantId);
  await dropOvertaken(tx, reading);
  const attempts = await loadAttempts(tx, contract.id);
  const last = attempts.at(-1);
  const since = later(store.billsFrom, contract.resumedAt ?? store.billsFrom);
  const givenUp =
    last && (await isSettled(tx, contract.merchantId, givingUpKey(contract, last.cycle))) ? last.cycle : null;
  const situation = { contract, attempts, since, givenUp, now, cycles: theirs.cycles, settings: store };
  const isOurs = store.biller === "tallyhouse";
  const decision: Decision = isOurs ? decide(situation) : { step: "wait", until: null };

  const retried =
    decision.step === "bill" ? decision.cycle === last?.cycle : decision.step === "wait" && decision.isRetry;
  const retryAt = retried ? (decision.step === "wait" ? decision.until : now) : null;
  const next =
    contract.status === "active" ? upcomingCycle({ ...situation, since: isOurs ? since : now }) : undefined;
  await tellOutcomes(tx, ctx, store, reading, attempts, retryAt);
  if (isOurs) await carryOut(tx, ctx, store, contract, attempts, decision);
  if (isOurs && next && decision.step === "wait") await publishDate(tx, ctx, reading, next);

  const isUnderWay = last && last.status !== "succeeded" && last.status !== "failed";
  const isBilledTwice =
    isOurs && contract.status === "active" && last && !last.isOurs && last.createdAt > store.billsFrom;
  const inAnHour = new Date(now.getTime() + HOUR_MS);
  await tx.storeContract.update({
    where: { id: contract.id },
    data: {
      retryAt,
      nextCycle: retryAt ? last?.cycle : (next?.index ?? null),
      nextBillingAt:
        retryAt ?? (next ? (isOurs ? next.billingAt : (theirs.nextBillingDate ?? next.billingAt)) : null),
      alert: isBilledTwice
        ? `The app billed cycle ${last.cycle} of contract ${contract.shopifyId}, though that is set to Tallyhouse. Switch one of them off.`
        : null,
      dueAt:
        decision.step === "wait"
          ? earliest([
              decision.until,
              isUnderWay ? inAnHour : null,
              !isOurs && next ? addDays(next.billingAt, 1) : null,
            ])
          : inAnHour,
    },
  });
}

export const followContract = (ctx: Context, merchantId: string, shopifyId: string): Promise<void> =>
  syncContract(ctx, merchantId, shopifyId, (tx, reading) => act(tx, ctx, reading));

export const followContractJob = defineJob({
  name: "contracts_follow",
  input: ofContract,
  async run(ctx, { id }) {
    const contract = await ctx.db.storeContract.findUnique({ where: { id } });
    if (contract?.shopifyId) await orNothing(followContract(ctx, contract.merchantId, contract.shopifyId));
  },
});
