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
import { sendSoon } from "@/server/gateway/operations";
import { type Context, SYSTEM } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { requireStore } from "@/server/store/access";
import { ignoreShopifyFault } from "@/shopify/errors";
import { type Reading, syncContract } from "./mirror-contract";
import {
  billCycle,
  changeStatus,
  concludeContract,
  publishNextDate,
  repriceLine,
  skipCycle,
} from "./operations";
import {
  attemptKey,
  auditContract,
  contractIdInput,
  describeStep,
  loadAttempts,
  type StoredAttempt,
  type StoredContract,
} from "./stored-contract";
import { tellEnd, tellOutcomes } from "./tell-outcomes";

// Reads a contract and, where Tallyhouse does the billing, takes its next step.

const givingUpKey = ({ shopifyId }: StoredContract, cycle: number): string =>
  `give up contract ${shopifyId} cycle ${cycle}`;

const isSettled = async (tx: Tx, merchantId: string, key: string): Promise<boolean> =>
  (await tx.operation.count({ where: { merchantId, key, status: { in: ["succeeded", "dismissed"] } } })) > 0;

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
    await sendSoon(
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

/** Whether the last skip, or the last change of status other than to resume, may not have reached Shopify. */
async function awaitsChange(tx: Tx, { id, merchantId }: StoredContract): Promise<boolean> {
  const latest = await tx.operation.findMany({
    where: { merchantId, subjectId: id, kind: { in: [changeStatus.name, skipCycle.name] } },
    orderBy: { id: "desc" },
    distinct: "kind",
  });
  return latest.some(
    ({ status, input }) =>
      status !== "succeeded" && status !== "dismissed" && (input as { step?: string }).step !== "resume",
  );
}

async function carryOut(
  tx: Tx,
  ctx: Context,
  contract: StoredContract,
  attempts: readonly StoredAttempt[],
  decision: ContractDecision,
): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  const { step } = decision;
  const isPriced = contract.status === "active" && step !== "expire" && (await reprice(tx, ctx, contract));
  if (step === "wait") return;
  if (step === "bill") {
    if (!isPriced || (await awaitsChange(tx, contract))) return;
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
    await sendSoon(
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
  await sendSoon(
    tx,
    ctx,
    { merchantId, key },
    {
      kind: concludeContract,
      input: { shopifyId, step },
      subjectId,
      summary: describeStep(contract, step),
      reason,
    },
  );
}

/** The shopper's account page shows this date, which Shopify leaves to the app. */
async function publishDate(tx: Tx, ctx: Context, { contract, theirs }: Reading, next: Cycle): Promise<void> {
  const { id: subjectId, merchantId, shopifyId } = contract;
  if (theirs.nextBillingDate?.getTime() === next.billingAt.getTime()) return;
  const date = next.billingAt.toISOString();
  await sendSoon(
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

/** When it is read again, if no webhook comes first. */
function nextLook(
  decision: ContractDecision,
  last: StoredAttempt | undefined,
  appsNext: Cycle | undefined,
  now: Date,
): Date | null {
  const inAnHour = new Date(now.getTime() + HOUR_MS);
  if (decision.step !== "wait") return inAnHour;
  const isUnderWay = last && last.status !== "succeeded" && last.status !== "failed";
  return earliest([
    decision.until,
    isUnderWay ? inAnHour : null,
    appsNext && addDays(later(appsNext.billingAt, now), 1),
  ]);
}

async function act(tx: Tx, asker: Context, reading: Reading): Promise<void> {
  const ctx = { ...asker, actor: SYSTEM };
  const { contract, theirs } = reading;
  const { id, merchantId, resumedAt, firstBillingAt } = contract;
  const now = ctx.clock.now();
  const store = await requireStore(tx, merchantId);
  const isOurs = store.biller === "tallyhouse";
  const attempts = await loadAttempts(tx, id);
  const last = attempts.at(-1);
  // The first day is the shop's, which begins up to a day before noon UTC.
  const since = [resumedAt, firstBillingAt && addDays(firstBillingAt, -1)].reduce<Date>(
    (latest, time) => later(latest, time ?? latest),
    store.billsFrom,
  );
  const givenUp =
    last && (await isSettled(tx, merchantId, givingUpKey(contract, last.cycle))) ? last.cycle : null;
  const situation = { contract, attempts, since, givenUp, now, cycles: theirs.cycles, settings: store };
  const decision: ContractDecision = isOurs ? decideContractStep(situation) : { step: "wait", until: null };

  const retried =
    decision.step === "bill" ? decision.cycle === last?.cycle : decision.step === "wait" && decision.isRetry;
  const retryAt = retried ? (decision.step === "wait" ? decision.until : now) : null;
  const goesOn = contract.status === "active" && decision.step !== "expire";
  const next = !goesOn
    ? undefined
    : isOurs
      ? upcomingCycle(situation)
      : nextCycleBilledByApp(theirs.cycles, theirs.nextBillingDate, now);

  await tellOutcomes(tx, ctx, store, reading, attempts, retryAt);
  if (givenUp !== null) await tellEnd(tx, ctx, store, contract, givenUp);
  if (isOurs) await carryOut(tx, ctx, contract, attempts, decision);
  if (isOurs && next && decision.step === "wait") await publishDate(tx, ctx, reading, next);

  await tx.storeContract.update({
    where: { id },
    data: {
      retryAt,
      nextCycle: retryAt ? last?.cycle : (next?.index ?? null),
      nextBillingAt: retryAt ?? next?.billingAt ?? null,
      alert: contractAlert({ contract, attempts, next, now, billsFrom: isOurs ? store.billsFrom : null }),
      dueAt: nextLook(decision, last, isOurs ? undefined : next, now),
    },
  });
}

export const followContract = (ctx: Context, merchantId: string, shopifyId: string): Promise<void> =>
  syncContract(ctx, merchantId, shopifyId, (tx, reading) => act(tx, ctx, reading));

export const followContractJob = defineJob({
  name: "contracts_follow",
  input: contractIdInput,
  async run(ctx, { id }) {
    const contract = await ctx.db.storeContract.findUnique({ where: { id } });
    if (contract?.shopifyId)
      await ignoreShopifyFault(followContract(ctx, contract.merchantId, contract.shopifyId));
  },
});
