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
import { sendInBackground } from "@/server/gateway/operations";
import { recordOrder } from "@/server/metering/orders";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { queueStoreMail, type StoreWithMerchant } from "@/server/store/access";
import { readOrder } from "@/shopify/admin/orders";
import { tagOrderOperation } from "./operations";
import { auditContract, type StoredAttempt, type StoredContract } from "./stored-contract";
import type { SyncedContract } from "./sync-contract";

// The e-mails, audit entries and order tags that follow a billing attempt or a skip. Each is made once.

/** Fetches and records the order that a successful billing attempt created. */
export const recordContractOrderJob = defineJob({
  name: "contracts_take_order",
  input: merchantIdInput.extend({ orderId: z.string() }),
  // The order counts toward success fees like any other, and its own webhook may be missed.
  async run(ctx, { merchantId, orderId }) {
    const order = await readOrder(await adminFor(ctx, merchantId), orderId);
    if (order) await ctx.db.$transaction((tx) => recordOrder(tx, ctx, merchantId, order, ctx.clock.now()));
  },
});

/**
 * Queues an e-mail, and returns a sentence about it for the audit entry. If the app does the billing, the app
 * also sends the e-mails, so nothing is queued and the result is "".
 */
async function sendMail(
  tx: Tx,
  ctx: Context,
  { merchant, biller }: StoreWithMerchant,
  { customerEmail }: StoredContract,
  mail: StoreMail,
): Promise<string> {
  if (biller !== "tallyhouse") return "";
  return `. The ${mail.to} ${(await queueStoreMail(tx, ctx, merchant, customerEmail, mail)) ? "is" : "could not be"} e-mailed`;
}

const mailContext = ({ merchant }: StoreWithMerchant, { shopifyId }: StoredContract) => ({
  store: merchant,
  contractId: shopifyId,
});

/**
 * Queues what an attempt's new status calls for: an e-mail, or recording and tagging the order. Returns the
 * outcome in words for the audit log, or null if there is no outcome yet.
 */
async function handleAttemptOutcome(
  tx: Tx,
  ctx: Context,
  store: StoreWithMerchant,
  { contract, theirs }: SyncedContract,
  attempt: StoredAttempt,
  { retryAt, isOvertaken }: { retryAt: Date | null; isOvertaken: boolean },
): Promise<string | null> {
  const { status, cause, code, key, orderId, orderName, isOurs } = attempt;
  const { merchantId } = store;
  // No e-mail is sent about an attempt once a later attempt exists.
  const mailIfOursAndLatest = (mail: StoreMail) =>
    isOurs && !isOvertaken ? sendMail(tx, ctx, store, contract, mail) : "";
  if (status === "failed" && cause)
    return `failed: ${PAYMENT_FAILURE_CAUSES[cause].toLowerCase()}${code ? ` (${code})` : ""}${await mailIfOursAndLatest(paymentFailedMail(mailContext(store, contract), cause, retryAt))}`;
  const url = theirs.cycles
    .flatMap(({ attempts }) => attempts)
    .find((each) => each.key === key)?.challengeUrl;
  if (status === "challenged" && url)
    return `awaits the shopper's confirmation${await mailIfOursAndLatest(paymentChallengeMail(mailContext(store, contract), url))}`;
  if (status !== "succeeded") return null;
  if (orderId) await recordContractOrderJob.enqueue(tx, ctx, { merchantId, orderId });
  if (orderId && isOurs)
    await sendInBackground(
      tx,
      ctx,
      { merchantId, key: `tag order ${orderId}` },
      {
        kind: tagOrderOperation,
        input: { orderId },
        subjectId: contract.id,
        summary: `Tagging of order ${orderName}`,
      },
    );
  return `is paid${orderName ? `, as order ${orderName}` : ""}`;
}

/** Audits and follows up each attempt whose status has changed, and each newly skipped cycle. */
export async function reportContractOutcomes(
  tx: Tx,
  ctx: Context,
  store: StoreWithMerchant,
  reading: SyncedContract,
  attempts: readonly StoredAttempt[],
  retryAt: Date | null,
): Promise<void> {
  const { contract, theirs } = reading;
  const auditCycle = (kind: string, cycle: number, news: string, succeeded = true) =>
    auditContract(tx, ctx, contract, {
      kind: `contract.${kind}`,
      summary: `Cycle ${cycle} of contract ${contract.shopifyId} ${news}`,
      succeeded,
    });
  for (const attempt of attempts.filter(({ status, followedStatus }) => status !== followedStatus)) {
    const news = await handleAttemptOutcome(tx, ctx, store, reading, attempt, {
      retryAt,
      isOvertaken: attempt !== attempts.at(-1),
    });
    if (!news) continue;
    await auditCycle(`attempt_${attempt.status}`, attempt.cycle, news, attempt.status !== "failed");
    await tx.billingAttempt.update({ where: { id: attempt.id }, data: { followedStatus: attempt.status } });
  }
  for (const { index, billingAt } of theirs.cycles.filter(
    (cycle) => cycle.isSkipped && cycle.index > contract.lastSkipTold,
  )) {
    const told =
      billingAt > ctx.clock.now()
        ? await sendMail(tx, ctx, store, contract, cycleSkippedMail(mailContext(store, contract), billingAt))
        : "";
    await auditCycle("skipped", index, `is skipped${told}`);
    await tx.storeContract.update({ where: { id: contract.id }, data: { lastSkipTold: index } });
  }
}

/**
 * Sends the e-mail that dunning has ended a contract, if Shopify shows the contract as paused or cancelled.
 * The e-mail is sent at most once for a cycle.
 */
export async function mailContractEnded(
  tx: Tx,
  ctx: Context,
  store: StoreWithMerchant,
  contract: StoredContract,
  cycle: number,
): Promise<void> {
  const { id, status, lastEndTold } = contract;
  if (lastEndTold >= cycle) return;
  await tx.storeContract.update({ where: { id }, data: { lastEndTold: cycle } });
  if (status === "paused" || status === "cancelled")
    await sendMail(tx, ctx, store, contract, contractEndedMail(mailContext(store, contract), status));
}
