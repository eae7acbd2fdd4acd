import { z } from "zod";
import { PAYMENT_FAILURE_CAUSES } from "@/domain/store-billing/dunning";
import {
  contractEndedMail,
  cycleSkippedMail,
  paymentChallengeMail,
  paymentFailedMail,
  type StoreMail,
} from "@/domain/store-billing/mails";
import { merchantIdInput } from "@/server/accounts/merchants";
import { adminFor } from "@/server/gateway/clients";
import { sendSoon } from "@/server/gateway/operations";
import { recordOrder } from "@/server/metering/orders";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { queueStoreMail, type Store } from "@/server/store/access";
import { readOrder } from "@/shopify/admin/orders";
import type { Reading } from "./mirror-contract";
import { tagOrder } from "./operations";
import { auditContract, type StoredAttempt, type StoredContract } from "./stored-contract";

// What follows from an attempt's outcome or a skip, once each.

export const takeOrderJob = defineJob({
  name: "contracts_take_order",
  input: merchantIdInput.extend({ orderId: z.string() }),
  // Its own webhook may be missed, and it counts toward success fees like any other.
  async run(ctx, { merchantId, orderId }) {
    const order = await readOrder(await adminFor(ctx, merchantId), orderId);
    if (order) await ctx.db.$transaction((tx) => recordOrder(tx, ctx, merchantId, order, ctx.clock.now()));
  },
});

/** Gives the words for the history. Where the app bills, it also does the telling. */
async function tell(
  tx: Tx,
  ctx: Context,
  { merchant, biller }: Store,
  { customerEmail }: StoredContract,
  letter: StoreMail,
): Promise<string> {
  if (biller !== "tallyhouse") return "";
  return `. The ${letter.to} ${(await queueStoreMail(tx, ctx, merchant, customerEmail, letter)) ? "is" : "could not be"} e-mailed`;
}

const aboutOf = ({ merchant }: Store, { shopifyId }: StoredContract) => ({
  store: merchant,
  contractId: shopifyId,
});

async function newsOf(
  tx: Tx,
  ctx: Context,
  store: Store,
  { contract, theirs }: Reading,
  attempt: StoredAttempt,
  { retryAt, isOvertaken }: { retryAt: Date | null; isOvertaken: boolean },
): Promise<string | null> {
  const { status, cause, code, key, orderId, orderName, isOurs } = attempt;
  const { merchantId } = store;
  // Nobody is told of a failure that a later attempt has overtaken.
  const told = (letter: StoreMail) => (isOurs && !isOvertaken ? tell(tx, ctx, store, contract, letter) : "");
  if (status === "failed" && cause)
    return `failed: ${PAYMENT_FAILURE_CAUSES[cause].toLowerCase()}${code ? ` (${code})` : ""}${await told(paymentFailedMail(aboutOf(store, contract), cause, retryAt))}`;
  const url = theirs.cycles
    .flatMap(({ attempts }) => attempts)
    .find((each) => each.key === key)?.challengeUrl;
  if (status === "challenged" && url)
    return `awaits the shopper's confirmation${await told(paymentChallengeMail(aboutOf(store, contract), url))}`;
  if (status !== "succeeded") return null;
  if (orderId) await takeOrderJob.enqueue(tx, ctx, { merchantId, orderId });
  if (orderId && isOurs)
    await sendSoon(
      tx,
      ctx,
      { merchantId, key: `tag order ${orderId}` },
      {
        kind: tagOrder,
        input: { orderId },
        subjectId: contract.id,
        summary: `Tagging of order ${orderName}`,
      },
    );
  return `is paid${orderName ? `, as order ${orderName}` : ""}`;
}

export async function tellOutcomes(
  tx: Tx,
  ctx: Context,
  store: Store,
  reading: Reading,
  attempts: readonly StoredAttempt[],
  retryAt: Date | null,
): Promise<void> {
  const { contract, theirs } = reading;
  const entry = (kind: string, cycle: number, news: string, succeeded = true) =>
    auditContract(tx, ctx, contract, {
      kind: `contract.${kind}`,
      summary: `Cycle ${cycle} of contract ${contract.shopifyId} ${news}`,
      succeeded,
    });
  for (const attempt of attempts.filter(({ status, followedStatus }) => status !== followedStatus)) {
    const news = await newsOf(tx, ctx, store, reading, attempt, {
      retryAt,
      isOvertaken: attempt !== attempts.at(-1),
    });
    if (!news) continue;
    await entry(`attempt_${attempt.status}`, attempt.cycle, news, attempt.status !== "failed");
    await tx.billingAttempt.update({ where: { id: attempt.id }, data: { followedStatus: attempt.status } });
  }
  for (const { index, billingAt } of theirs.cycles.filter(
    (cycle) => cycle.isSkipped && cycle.index > contract.lastSkipTold,
  )) {
    const told =
      billingAt > ctx.clock.now()
        ? await tell(tx, ctx, store, contract, cycleSkippedMail(aboutOf(store, contract), billingAt))
        : "";
    await entry("skipped", index, `is skipped${told}`);
    await tx.storeContract.update({ where: { id: contract.id }, data: { lastSkipTold: index } });
  }
}

/** Once Shopify shows that dunning has ended the contract. */
export async function tellEnd(
  tx: Tx,
  ctx: Context,
  store: Store,
  contract: StoredContract,
  cycle: number,
): Promise<void> {
  const { id, status, lastEndTold } = contract;
  if (lastEndTold >= cycle) return;
  await tx.storeContract.update({ where: { id }, data: { lastEndTold: cycle } });
  if (status === "paused" || status === "cancelled")
    await tell(tx, ctx, store, contract, contractEndedMail(aboutOf(store, contract), status));
}
