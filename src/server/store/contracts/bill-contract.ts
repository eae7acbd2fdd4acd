import { formatMoney, parseMoney } from "@/domain/money";
import { contractAlert } from "@/domain/store-billing/alerts";
import { priceChangeDue } from "@/domain/store-billing/contract";
import {
  type ContractDecision,
  type Cycle,
  decideContractStep,
  nextCycleBilledByApp,
  upcomingCycle,
} from "@/domain/store-billing/dunning";
import { addDays, earliest, HOUR_MS, later } from "@/domain/time";
import { sendInBackground } from "@/server/gateway/operations";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { requireStore } from "@/server/store/access";
import { ignoreShopifyFault } from "@/shopify/errors";
import {
  billCycleOperation,
  changeContractStatusOperation,
  concludeContractOperation,
  publishNextDateOperation,
  repriceLineOperation,
  skipCycleOperation,
} from "./operations";
import { mailContractEnded, reportContractOutcomes } from "./report-outcomes";
import {
  attemptKey,
  auditContract,
  contractIdInput,
  describeContractStep,
  loadAttempts,
  type StoredAttempt,
  type StoredContract,
} from "./stored-contract";
import { type SyncedContract, syncContract } from "./sync-contract";

// Syncs a contract and, if Tallyhouse does the store's billing, takes the contract's next step.

/** The key of the operation that pauses or cancels a contract once dunning has failed for a cycle. */
const givingUpKey = ({ shopifyId }: StoredContract, cycle: number): string =>
  `give up contract ${shopifyId} cycle ${cycle}`;

const isOperationFinished = async (tx: Tx, merchantId: string, key: string): Promise<boolean> =>
  (await tx.operation.count({ where: { merchantId, key, status: { in: ["succeeded", "dismissed"] } } })) > 0;

/**
 * Queues the price changes that are due on a contract's lines. Shopify stores a line's future prices, but
 * leaves it to the app to apply them. Returns true once no change is outstanding.
 */
async function applyPriceChanges(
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
    await sendInBackground(
      tx,
      ctx,
      { merchantId, key },
      {
        kind: repriceLineOperation,
        input: { shopifyId, lineId: line.id, price: change.price },
        subjectId: id,
        summary,
      },
    );
    isDone &&= await isOperationFinished(tx, merchantId, key);
  }
  return isDone;
}

/**
 * Returns true if the latest skip or status change (other than a resume) may not have reached Shopify.
 * Billing must wait for that change.
 */
async function hasUnconfirmedChange(tx: Tx, { id, merchantId }: StoredContract): Promise<boolean> {
  const latest = await tx.operation.findMany({
    where: {
      merchantId,
      subjectId: id,
      kind: { in: [changeContractStatusOperation.name, skipCycleOperation.name] },
    },
    orderBy: { id: "desc" },
    distinct: "kind",
  });
  return latest.some(
    ({ status, input }) =>
      status !== "succeeded" && status !== "dismissed" && (input as { step?: string }).step !== "resume",
  );
}

/** Queues the operations that bill, pause, cancel or expire the contract, as the decision says. */
async function carryOutDecision(
  tx: Tx,
  ctx: Context,
  contract: StoredContract,
  attempts: readonly StoredAttempt[],
  decision: ContractDecision,
): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  const { step } = decision;
  const isPriced =
    contract.status === "active" && step !== "expire" && (await applyPriceChanges(tx, ctx, contract));
  if (step === "wait") return;
  if (step === "bill") {
    if (!isPriced || (await hasUnconfirmedChange(tx, contract))) return;
    const { cycle } = decision;
    const previous = attempts.at(-1)?.cycle ?? cycle;
    if (cycle > previous + 1)
      await auditContract(tx, ctx, contract, {
        kind: "contract.passed_over",
        summary: `Contract ${shopifyId} goes on with cycle ${cycle}. Those since cycle ${previous} are not billed`,
      });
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
    await sendInBackground(
      tx,
      ctx,
      { merchantId, key },
      {
        kind: billCycleOperation,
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
  await sendInBackground(
    tx,
    ctx,
    { merchantId, key },
    {
      kind: concludeContractOperation,
      input: { shopifyId, step },
      subjectId,
      summary: describeContractStep(contract, step),
      reason,
    },
  );
}

/**
 * Writes the next billing date to Shopify if it differs. The shopper's account page shows this date, and
 * Shopify leaves it to the app to keep it current.
 */
async function publishDate(
  tx: Tx,
  ctx: Context,
  { contract, theirs }: SyncedContract,
  next: Cycle,
): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  if (theirs.nextBillingDate?.getTime() === next.billingAt.getTime()) return;
  const date = next.billingAt.toISOString();
  await sendInBackground(
    tx,
    ctx,
    { merchantId, key: `date contract ${shopifyId} ${date}` },
    {
      kind: publishNextDateOperation,
      input: { shopifyId, date },
      subjectId,
      summary: `Next billing date of contract ${shopifyId}`,
    },
  );
}

/** Returns when to sync the contract again if no webhook arrives first, or null if there is no need. */
function nextSyncTime(
  decision: ContractDecision,
  last: StoredAttempt | undefined,
  nextCycleOfApp: Cycle | undefined,
  now: Date,
): Date | null {
  const inAnHour = new Date(now.getTime() + HOUR_MS);
  if (decision.step !== "wait") return inAnHour;
  const isUnderWay = last && last.status !== "succeeded" && last.status !== "failed";
  return earliest([
    decision.until,
    isUnderWay ? inAnHour : null,
    nextCycleOfApp && addDays(later(nextCycleOfApp.billingAt, now), 1),
  ]);
}

/** Reports new outcomes, decides and carries out the next step, and stores the contract's schedule. */
async function takeNextStep(tx: Tx, caller: Context, reading: SyncedContract): Promise<void> {
  const ctx = { ...caller, actor: SYSTEM_ACTOR };
  const { contract, theirs } = reading;
  const { id, merchantId, resumedAt, firstBillingAt } = contract;
  const now = ctx.clock.now();
  const store = await requireStore(tx, merchantId);
  const isOurs = store.biller === "tallyhouse";
  const attempts = await loadAttempts(tx, id);
  const last = attempts.at(-1);
  // The first billing day is in the shop's time zone, so it can begin up to a day before noon UTC.
  const since = [resumedAt, firstBillingAt && addDays(firstBillingAt, -1)].reduce<Date>(
    (latest, time) => later(latest, time ?? latest),
    store.billsFrom,
  );
  const givenUp =
    last && (await isOperationFinished(tx, merchantId, givingUpKey(contract, last.cycle)))
      ? last.cycle
      : null;
  const situation = { contract, attempts, since, givenUp, now, cycles: theirs.cycles, settings: store };
  const decision: ContractDecision = isOurs ? decideContractStep(situation) : { step: "wait", until: null };

  const retried =
    decision.step === "bill" ? decision.cycle === last?.cycle : decision.step === "wait" && decision.isRetry;
  const retryAt = retried ? (decision.step === "wait" ? decision.until : now) : null;
  const continues = contract.status === "active" && decision.step !== "expire";
  const next = !continues
    ? undefined
    : isOurs
      ? upcomingCycle(situation)
      : nextCycleBilledByApp(theirs.cycles, theirs.nextBillingDate, now);

  await reportContractOutcomes(tx, ctx, store, reading, attempts, retryAt);
  if (givenUp !== null) await mailContractEnded(tx, ctx, store, contract, givenUp);
  if (isOurs) await carryOutDecision(tx, ctx, contract, attempts, decision);
  if (isOurs && next && decision.step === "wait") await publishDate(tx, ctx, reading, next);

  await tx.storeContract.update({
    where: { id },
    data: {
      retryAt,
      nextCycle: retryAt ? last?.cycle : (next?.index ?? null),
      nextBillingAt: retryAt ?? next?.billingAt ?? null,
      alert: contractAlert({ contract, attempts, next, now, billsFrom: isOurs ? store.billsFrom : null }),
      dueAt: nextSyncTime(decision, last, isOurs ? undefined : next, now),
    },
  });
}

/** Syncs a contract from Shopify, and takes its next step in the same transaction. */
export const syncAndBillContract = (ctx: Context, merchantId: string, shopifyId: string): Promise<void> =>
  syncContract(ctx, merchantId, shopifyId, (tx, reading) => takeNextStep(tx, ctx, reading));

export const billContractJob = defineJob({
  name: "contracts_follow",
  input: contractIdInput,
  async run(ctx, { id }) {
    const contract = await ctx.db.storeContract.findUnique({ where: { id } });
    if (contract?.shopifyId)
      await ignoreShopifyFault(syncAndBillContract(ctx, contract.merchantId, contract.shopifyId));
  },
});
