// Updates each credit note from what Shopify shows of its credit.

import { creditStatusAfter, type ShopifyCreditSnapshot } from "@/domain/credits/lifecycle";
import { addDays, DAY_MS, MINUTE_MS } from "@/domain/time";
import { type Billing, loadMerchant, lockMerchant } from "@/server/accounts/merchants";
import { saveTransactionMatch } from "@/server/books/charges";
import {
  advanceCreditNote,
  auditCreditNote,
  creditReferenceOf,
  hasReferenceToCreditNote,
  takeCreditNoteNumber,
} from "@/server/books/credits";
import { asCreditNote, describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { adminFor, partnerFor } from "@/server/gateway/clients";
import { dismissOperations } from "@/server/gateway/operations";
import { type Context, withShopifyActor } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { PartnerTransaction } from "@/server/platform/generated/client";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { readCredits } from "@/shopify/admin/credits";
import { ignoreShopifyFault } from "@/shopify/errors";
import { bareId } from "@/shopify/ids";
import { readCreditEvents } from "@/shopify/partner/credits";

/**
 * Returns when to check a pending credit at Shopify again. The wait grows with the credit's age, from five
 * minutes to a day.
 */
export function nextCreditCheckAt({ approvedAt }: StoredCreditNote, now: Date): Date {
  const age = now.getTime() - (approvedAt ?? now).getTime();
  return new Date(now.getTime() + Math.min(DAY_MS, Math.max(5 * MINUTE_MS, age / 4)));
}

const STEP_PHRASES = {
  accept: "is pending at Shopify",
  apply: "was applied by Shopify",
  fail: "failed at Shopify, and is still owed",
};

/** Moves one credit note to the status that Shopify shows for its credit. */
async function updateCreditNote(
  tx: Tx,
  ctx: Context,
  note: StoredCreditNote,
  snapshots: readonly ShopifyCreditSnapshot[],
): Promise<void> {
  const now = ctx.clock.now();
  const failures = snapshots.filter(({ status }) => status === "failed");
  const failedIds = [...new Set([...note.failedIds, ...failures.map(({ shopifyId }) => shopifyId)])];
  const live = snapshots.filter(
    ({ shopifyId, status }) =>
      status === "applied" || !failedIds.some((id) => bareId(id) === bareId(shopifyId)),
  );
  const failed = failures.find(
    ({ description, shopifyId }) =>
      shopifyId === note.shopifyId || description.includes(`${creditReferenceOf(note)})`),
  );
  const decisive = live.find(({ status }) => status === "applied") ?? live[0] ?? failed;
  const step =
    decisive && ({ pending: "accept", applied: "apply", failed: "fail" } as const)[decisive.status];
  if (!step || !creditStatusAfter(note.status, step)) return;
  const followed = await advanceCreditNote(tx, note, step, {
    ...(note.number === null && (await takeCreditNoteNumber(tx, ctx, note.merchantId, now))),
    failedIds,
    shopifyId: decisive.shopifyId,
    problem: step === "fail" ? "Shopify took the credit, and then reported it as failed." : null,
    lookAt: step === "accept" ? nextCreditCheckAt(note, now) : null,
    endedAt: null,
  });
  // A queued retry must not be sent now that the credit has been found at Shopify.
  if (step !== "fail")
    await dismissOperations(tx, { merchantId: note.merchantId, subjectId: note.id, status: "queued" });
  await auditCreditNote(tx, ctx, followed, {
    kind: `credit.${followed.status}`,
    summary: `The ${describeCreditNote(followed)} ${STEP_PHRASES[step]}`,
    succeeded: step !== "fail",
  });
}

/**
 * Updates a merchant's credit notes from the credits that Shopify shows. A note whose credit is not shown is
 * left alone, since that proves nothing. Call it under the merchant's lock.
 */
async function updateCreditNotes(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  snapshots: readonly ShopifyCreditSnapshot[],
): Promise<void> {
  if (snapshots.length === 0) return;
  const notes = await tx.creditNote.findMany({
    where: { merchantId, method: "credit", status: { not: "applied" } },
  });
  for (const note of notes.map(asCreditNote))
    await updateCreditNote(
      tx,
      ctx,
      note,
      snapshots.filter(({ description }) => hasReferenceToCreditNote(note, description)),
    );
}

/**
 * Reads a merchant's credits from Shopify, and updates their open credit notes. The Partner API gives each
 * credit's outcome. For an unknown or failed credit the Admin API is read too, as it may show the credit
 * sooner.
 */
export async function syncShopifyCredits(caller: Context, merchantId: string): Promise<void> {
  const ctx = withShopifyActor(caller);
  const { db } = ctx;
  const { shopId } = await loadMerchant(db, merchantId);
  const open = await db.creditNote.findMany({
    where: { merchantId, method: "credit", status: { notIn: ["applied", "rejected", "withdrawn"] } },
    orderBy: { id: "asc" },
  });
  if (!shopId || !open[0]) return;
  const isLost = open.some(({ status }) => status === "unknown" || status === "failed");
  const inAdmin = isLost ? await ignoreShopifyFault(adminFor(ctx, merchantId).then(readCredits)) : [];
  const applySnapshots = (snapshots: ShopifyCreditSnapshot[]) =>
    db.$transaction((tx) =>
      lockMerchant(tx, merchantId).then(() => updateCreditNotes(tx, ctx, merchantId, snapshots)),
    );
  const events = await readCreditEvents(partnerFor(ctx), shopId, addDays(open[0].requestedAt, -1)).catch(
    async (error: unknown) => {
      await applySnapshots(inAdmin ?? []);
      throw error;
    },
  );
  await applySnapshots([...events, ...(inAdmin ?? [])]);
}

/**
 * Ties a credit's Partner transaction, which deducts the credit from the company's payout, to its credit
 * note. A transaction with no credit note stays open.
 */
export async function matchCreditTransaction(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  { id, shopifyChargeId, gross, currency }: PartnerTransaction,
): Promise<void> {
  const notes = (
    await tx.creditNote.findMany({
      where: {
        merchantId: merchant.id,
        method: "credit",
        status: { in: ["pending", "applied"] },
        transactions: { none: {} },
      },
      orderBy: { id: "asc" },
    })
  ).map(asCreditNote);
  const note =
    notes.find(({ shopifyId }) => shopifyId && bareId(shopifyId) === bareId(shopifyChargeId ?? "")) ??
    notes.find(
      (each) =>
        !shopifyChargeId && each.status === "applied" && each.amount === -gross && each.currency === currency,
    );
  if (!note) return;
  await saveTransactionMatch(tx, id, { standing: "matched", creditNoteId: note.id });
  await markFiguresStale(tx, [merchant.id]);
  await updateCreditNote(tx, ctx, note, [
    { shopifyId: note.shopifyId ?? "", description: "", status: "applied" },
  ]);
}
